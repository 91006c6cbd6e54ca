/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_DEMAND_TABLE_H
#define STEADY_MODEL_DEMAND_TABLE_H

#include "cost.h"
#include "envelope.h"
#include "schedule.h"

/* The power of two above the longest schedule. */
#define STEADY_TIMETABLE_SECONDS	131072

/**
 * struct steady_booking - a schedule's place in time
 * @schedule: NULL if the stream has none
 * @offset: where its reader was when it was placed
 * @origin_ns: the time of its start, which may be before the clock's own
 * @mib_ns: the disk time that a MiB of it takes
 * @access_ns: what each burst takes beyond that; 0 if it has none
 * @booked: it is in a timetable
 */
struct steady_booking {
	const struct steady_schedule *schedule;
	__u64 offset;
	__s64 origin_ns;
	__u64 mib_ns;
	__u64 access_ns;
	bool booked;
};

/**
 * struct steady_need - what schedules need in one second
 * @time_ns: of the disk
 * @bytes: of data
 */
struct steady_need {
	__u64 time_ns;
	__u64 bytes;
};

/**
 * struct steady_timetable - the sum of a disk's schedules; all zero for none
 * @first: the second of the clock before which all is past
 * @end: and from which nothing is booked
 * @mean: the sum of the schedules' means
 * @seconds: a ring, by the second of the clock, of what is needed beyond @mean
 */
struct steady_timetable {
	__u64 first;
	__u64 end;
	struct steady_need mean;
	struct steady_need seconds[STEADY_TIMETABLE_SECONDS];
};

/* Sets what its data costs. Not while it is booked. */
void steady_booking_price(struct steady_booking *booking, const struct steady_terms *terms,
			  const struct steady_layout *layout);

/* Places @booking so that its reader is at @offset at @now_ns. */
void steady_booking_place(struct steady_booking *booking, __u64 offset, __u64 now_ns);

/* Where its reader should be at @time_ns. */
__u64 steady_booking_offset(const struct steady_booking *booking, __u64 time_ns);

/* When its reader should first be at @offset; 0 if that was before the clock began. */
__u64 steady_booking_time_ns(const struct steady_booking *booking, __u64 offset);

/* The disk time that @bytes of it take, as one burst if it has such. */
__u64 steady_booking_cost_ns(const struct steady_booking *booking, __u64 bytes);

void steady_timetable_add(struct steady_timetable *timetable, struct steady_booking *booking,
			  __u64 now_ns);
void steady_timetable_remove(struct steady_timetable *timetable, struct steady_booking *booking,
			     __u64 now_ns);

/*
 * Sums up all from @now_ns on, and @more if that is not NULL. What is booked has
 * had @ahead_ns of its disk time already. @timetable may be NULL for an empty one.
 */
void steady_timetable_survey(const struct steady_timetable *timetable,
			     const struct steady_booking *more, __u64 now_ns, __u64 ahead_ns,
			     struct steady_surges *surges);

#endif
