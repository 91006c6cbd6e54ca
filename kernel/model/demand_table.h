/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_DEMAND_TABLE_H
#define STEADY_MODEL_DEMAND_TABLE_H

#include "cost.h"
#include "envelope.h"
#include "schedule.h"

/* The power of two above the longest schedule. */
#define STEADY_DEMAND_TABLE_SECONDS	131072

/**
 * struct steady_table_entry - a schedule's place in time
 * @schedule: NULL if the stream has none
 * @offset: where its reader was when it was placed
 * @origin_ns: the time of its start, which may be before the clock's own
 * @mib_ns: the disk time that a MiB of it takes
 * @access_ns: what each burst takes beyond that; 0 if it has none
 * @in_table: it is in a demand table
 */
struct steady_table_entry {
	const struct steady_schedule *schedule;
	__u64 offset;
	__s64 origin_ns;
	__u64 mib_ns;
	__u64 access_ns;
	bool in_table;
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
 * struct steady_demand_table - the sum of a disk's schedules; all zero for none
 * @first: the second of the clock before which all is past
 * @end: and from which nothing is reserved
 * @mean: the sum of the schedules' means
 * @seconds: a ring, by the second of the clock, of what is needed beyond @mean
 */
struct steady_demand_table {
	__u64 first;
	__u64 end;
	struct steady_need mean;
	struct steady_need seconds[STEADY_DEMAND_TABLE_SECONDS];
};

/* Sets what its data costs. Not while it is in a table. */
void steady_table_entry_price(struct steady_table_entry *table_entry,
			      const struct steady_params *params,
			      const struct steady_layout *layout);

/* Places @table_entry so that its reader is at @offset at @now_ns. */
void steady_table_entry_place(struct steady_table_entry *table_entry, __u64 offset, __u64 now_ns);

/* Where its reader should be at @time_ns. */
__u64 steady_table_entry_offset(const struct steady_table_entry *table_entry, __u64 time_ns);

/* When its reader should first be at @offset; 0 if that was before the clock began. */
__u64 steady_table_entry_time_ns(const struct steady_table_entry *table_entry, __u64 offset);

/* The disk time that @bytes of it take, as one burst if it has such. */
__u64 steady_table_entry_cost_ns(const struct steady_table_entry *table_entry, __u64 bytes);

void steady_demand_table_add(struct steady_demand_table *demand_table,
			     struct steady_table_entry *table_entry, __u64 now_ns);
void steady_demand_table_remove(struct steady_demand_table *demand_table,
				struct steady_table_entry *table_entry, __u64 now_ns);

/*
 * Sums up all from @now_ns on, and @more if that is not NULL. What is reserved has
 * had @ahead_ns of its disk time already. @demand_table may be NULL for an empty one.
 */
void steady_demand_table_sum(const struct steady_demand_table *demand_table,
			     const struct steady_table_entry *more, __u64 now_ns, __u64 ahead_ns,
			     struct steady_peaks *peaks);

#endif
