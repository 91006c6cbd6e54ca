// SPDX-License-Identifier: GPL-2.0
/*
 * The timetable: a disk's schedules, summed by the second of the clock.
 *
 * Adding, removing or surveying a schedule takes one pass over its seconds,
 * however many others there are. A second holds what it needs beyond the sum of
 * the means, modulo 2^64, so a schedule goes on at its mean after its end.
 */
#include "timetable.h"

/* More than any disk has, and few enough for all seconds of all streams to sum in 64 bits. */
#define SECOND_BYTES_MAX	(1ULL << 32)
#define MIB_NS_MAX		(1ULL << 30)

void steady_booking_place(struct steady_booking *booking, __u64 offset, __u64 now_ns)
{
	booking->offset = offset;
	booking->origin_ns = now_ns - steady_schedule_time_ns(booking->schedule, offset);
}

__u64 steady_booking_offset(const struct steady_booking *booking, __u64 time_ns)
{
	__s64 since = time_ns - booking->origin_ns;

	return steady_schedule_offset(booking->schedule, since > 0 ? since : 0);
}

__u64 steady_booking_time_ns(const struct steady_booking *booking, __u64 offset)
{
	__s64 time = booking->origin_ns + steady_schedule_time_ns(booking->schedule, offset);

	return time > 0 ? time : 0;
}

__u64 steady_booking_cost_ns(const struct steady_booking *booking, __u64 bytes)
{
	return steady_min(bytes, SECOND_BYTES_MAX) * steady_min(booking->mib_ns, MIB_NS_MAX) >> 20;
}

static struct steady_need need_of(const struct steady_booking *booking, __u64 bytes)
{
	return (struct steady_need){ steady_booking_cost_ns(booking, bytes), bytes };
}

static __u64 second_of(__u64 time_ns)
{
	return steady_div(time_ns, STEADY_NS_PER_S);
}

/**
 * struct steady_rest - what is left of a booking
 * @offsets: its schedule's, from the present second of the clock on
 * @seconds: how many there are to come
 */
struct steady_rest {
	const __u64 *offsets;
	__u64 seconds;
};

/* Each second of a schedule falls in the second of the clock that holds its start. */
static struct steady_rest rest_of(const struct steady_booking *booking, __u64 second)
{
	const struct steady_schedule *schedule = booking->schedule;
	__u64 done = second_of((second + 1) * STEADY_NS_PER_S - 1 - booking->origin_ns);

	done = steady_min(done, schedule->seconds);
	return (struct steady_rest){ schedule->offsets + done, schedule->seconds - done };
}

static void change(struct steady_need *sum, struct steady_need need, bool add)
{
	sum->time_ns += add ? need.time_ns : -need.time_ns;
	sum->bytes += add ? need.bytes : -need.bytes;
}

/* By how much the second at @offsets passes @mean. */
static struct steady_need surplus_of(const struct steady_booking *booking, const __u64 *offsets,
				     struct steady_need mean)
{
	struct steady_need need = need_of(booking, offsets[1] - offsets[0]);

	change(&need, mean, false);
	return need;
}

static void post(struct steady_timetable *timetable, struct steady_booking *booking, __u64 now_ns,
		 bool add)
{
	const struct steady_booking own = *booking;
	struct steady_need mean = need_of(&own, own.schedule->mean_rate);
	struct steady_need *ring = timetable->seconds;
	__u64 now = second_of(now_ns);
	struct steady_rest rest = rest_of(&own, now);

	for (__u64 past = timetable->first; past < steady_min(now, timetable->end); past++)
		ring[past % STEADY_TIMETABLE_SECONDS] = (struct steady_need){ 0 };

	for (__u64 i = 0; i < rest.seconds; i++)
		change(&ring[(now + i) % STEADY_TIMETABLE_SECONDS],
		       surplus_of(&own, rest.offsets + i, mean), add);

	change(&timetable->mean, mean, add);
	timetable->first = now;
	timetable->end = timetable->mean.bytes ? steady_max(timetable->end, now + rest.seconds) : 0;
	booking->booked = add;
}

void steady_timetable_add(struct steady_timetable *timetable, struct steady_booking *booking,
			  __u64 now_ns)
{
	post(timetable, booking, now_ns, true);
}

void steady_timetable_remove(struct steady_timetable *timetable, struct steady_booking *booking,
			     __u64 now_ns)
{
	post(timetable, booking, now_ns, false);
}

void steady_timetable_survey(const struct steady_timetable *timetable,
			     const struct steady_booking *more, __u64 now_ns, __u64 ahead_ns,
			     struct steady_surges *surges)
{
	__u64 time_queues[STEADY_ENVELOPE_POINTS] = { 0 };
	__u64 byte_queues[STEADY_ENVELOPE_POINTS] = { 0 };
	__u64 now = second_of(now_ns), booked = 0, due_ns = 0, least_ns = 0;
	struct steady_need booked_mean = { 0 }, more_mean = { 0 }, mean;
	struct steady_rest rest = { 0 };

	if (timetable) {
		booked_mean = timetable->mean;
		booked = steady_excess(timetable->end, now);
	}
	if (more) {
		more_mean = need_of(more, more->schedule->mean_rate);
		rest = rest_of(more, now);

		/* It may join in a second that began before that of the clock. */
		due_ns = steady_booking_cost_ns(more, steady_excess(rest.offsets[0], more->offset));
	}
	mean = booked_mean;
	change(&mean, more_mean, true);
	steady_envelope_init(&surges->time, mean.bytes ? steady_max(mean.time_ns, 1) : 0);
	steady_envelope_init(&surges->bytes, mean.bytes);

	for (__u64 i = 0; i < steady_max(booked, rest.seconds); i++) {
		struct steady_need need = booked_mean;
		__u64 done_ns;

		if (i < booked)
			change(&need, timetable->seconds[(now + i) % STEADY_TIMETABLE_SECONDS],
			       true);
		done_ns = steady_min(ahead_ns, need.time_ns);
		ahead_ns -= done_ns;
		if (i < rest.seconds)
			change(&need, need_of(more, rest.offsets[i + 1] - rest.offsets[i]), true);
		else
			change(&need, more_mean, true);

		steady_envelope_add(&surges->time, time_queues, need.time_ns);
		steady_envelope_add(&surges->bytes, byte_queues, need.bytes);

		due_ns += need.time_ns - done_ns;
		if (due_ns > least_ns * (i + 1))
			least_ns = steady_div(due_ns + i, i + 1);
	}
	surges->least_ns = least_ns;
}
