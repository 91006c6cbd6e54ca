// SPDX-License-Identifier: GPL-2.0
/*
 * The timetable: a disk's schedules, summed by the second of the clock.
 *
 * Adding, removing or surveying a schedule takes one pass over its seconds,
 * however many others there are. A second holds what it needs beyond the sum of
 * the means, modulo 2^64, so a schedule goes on at its mean after its end.
 */
#include "demand_table.h"

/* More than any disk has, and few enough for all seconds of all streams to sum in 64 bits. */
#define SECOND_BYTES_MAX	(1ULL << 32)
#define MIB_NS_MAX		(1ULL << 30)
#define ACCESS_NS_MAX		(1ULL << 40)

/* A survey takes this many seconds at a time, in loops that each do one thing. */
#define BATCH_SECONDS		32

void steady_booking_price(struct steady_booking *booking, const struct steady_terms *terms,
			  const struct steady_layout *layout)
{
	const struct steady_schedule *schedule = booking->schedule;

	booking->mib_ns = steady_mib_ns(terms, layout);
	booking->access_ns = 0;
	if (schedule->bursts)
		booking->access_ns = steady_min(steady_scale(steady_access_ns(terms),
							     schedule->accesses, schedule->bursts),
						ACCESS_NS_MAX);
}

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

static __u64 transfer_ns(const struct steady_booking *booking, __u64 bytes)
{
	return steady_min(bytes, SECOND_BYTES_MAX) * steady_min(booking->mib_ns, MIB_NS_MAX) >> 20;
}

__u64 steady_booking_cost_ns(const struct steady_booking *booking, __u64 bytes)
{
	return transfer_ns(booking, bytes) + (bytes ? booking->access_ns : 0);
}

static struct steady_need need_of(const struct steady_booking *booking, __u64 bytes)
{
	return (struct steady_need){ steady_booking_cost_ns(booking, bytes), bytes };
}

static struct steady_need mean_of(const struct steady_booking *booking)
{
	const struct steady_schedule *schedule = booking->schedule;

	return (struct steady_need){
		transfer_ns(booking, schedule->mean_rate) +
			steady_scale(booking->access_ns, schedule->bursts, schedule->seconds),
		schedule->mean_rate,
	};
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

static struct steady_need plus(struct steady_need a, struct steady_need b)
{
	return (struct steady_need){ a.time_ns + b.time_ns, a.bytes + b.bytes };
}

/* Adds @count seconds from @offsets to those at @sums, times @sign. */
static void post_run(struct steady_need *sums, const __u64 *offsets, __u64 count,
		     const struct steady_booking booking, __s64 sign)
{
	struct steady_need mean = mean_of(&booking);

	for (struct steady_need *sum = sums; sum < sums + count; sum++, offsets++) {
		struct steady_need need = need_of(&booking, offsets[1] - offsets[0]);

		sum->time_ns += sign * (need.time_ns - mean.time_ns);
		sum->bytes += sign * (need.bytes - mean.bytes);
	}
}

static void post(struct steady_timetable *timetable, struct steady_booking *booking, __u64 now_ns,
		 bool add)
{
	struct steady_need mean = mean_of(booking);
	struct steady_need *ring = timetable->seconds;
	__s64 sign = add ? 1 : -1;
	__u64 now = second_of(now_ns), first = now % STEADY_TIMETABLE_SECONDS;
	struct steady_rest rest = rest_of(booking, now);
	__u64 count = steady_min(rest.seconds, STEADY_TIMETABLE_SECONDS - first);

	for (__u64 past = timetable->first; past < steady_min(now, timetable->end); past++)
		ring[past % STEADY_TIMETABLE_SECONDS] = (struct steady_need){ 0 };

	post_run(ring + first, rest.offsets, count, *booking, sign);
	post_run(ring, rest.offsets + count, rest.seconds - count, *booking, sign);

	timetable->mean.time_ns += sign * mean.time_ns;
	timetable->mean.bytes += sign * mean.bytes;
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

/**
 * struct steady_sums - of a batch
 * @most: the highest of each need
 * @total_ns: all its disk time
 */
struct steady_sums {
	struct steady_need most;
	__u64 total_ns;
};

/**
 * struct steady_batch - the needs of a few seconds in a row
 * @count: how many
 * @time_ns: of the disk
 * @bytes: of data
 * @sums: of those
 */
struct steady_batch {
	unsigned int count;
	__u64 time_ns[BATCH_SECONDS];
	__u64 bytes[BATCH_SECONDS];
	struct steady_sums sums;
};

/**
 * struct steady_survey - a pass over the timetable
 * @ring: its seconds
 * @second: the next of them
 * @booked: how many are left that hold anything
 * @mean: the timetable's
 * @more: the newcomer, or one with no bytes
 * @rest: what is left of it
 * @more_mean: and what it needs after that
 */
struct steady_survey {
	const struct steady_need *ring;
	__u64 second;
	__u64 booked;
	struct steady_need mean;
	struct steady_booking more;
	struct steady_rest rest;
	struct steady_need more_mean;
};

static __u64 booked_ns(const struct steady_survey *survey, unsigned int i)
{
	return survey->mean.time_ns + (survey->booked ? survey->ring[survey->second + i].time_ns : 0);
}

/* A batch ends where the ring, the timetable or the newcomer does. */
static unsigned int batch_seconds(const struct steady_survey *survey)
{
	__u64 count = steady_min(BATCH_SECONDS, STEADY_TIMETABLE_SECONDS - survey->second);

	if (survey->booked)
		count = steady_min(count, survey->booked);
	return survey->rest.seconds ? steady_min(count, survey->rest.seconds) : count;
}

/* Puts a second in @batch, whose sums are kept in @sums meanwhile. */
static inline void batch_add(struct steady_batch *batch, struct steady_sums *sums, size_t i,
			     struct steady_need need)
{
	batch->time_ns[i] = need.time_ns;
	batch->bytes[i] = need.bytes;
	sums->most.time_ns = steady_max(sums->most.time_ns, need.time_ns);
	sums->most.bytes = steady_max(sums->most.bytes, need.bytes);
	sums->total_ns += need.time_ns;
}

static void fill_batch(struct steady_batch *batch, const struct steady_survey *survey)
{
	static const struct steady_need nothing[BATCH_SECONDS];
	const struct steady_need *ring = survey->booked ? survey->ring + survey->second : nothing;
	const struct steady_booking more = survey->more;
	const __u64 *offsets = survey->rest.offsets;
	unsigned int count = batch_seconds(survey);
	struct steady_need mean = survey->mean;
	struct steady_sums sums = { 0 };

	if (survey->rest.seconds) {
		for (size_t i = 0; i < count; i++)
			batch_add(batch, &sums, i, plus(plus(ring[i], mean),
						       need_of(&more, offsets[i + 1] - offsets[i])));
	} else {
		mean = plus(mean, survey->more_mean);
		for (size_t i = 0; i < count; i++)
			batch_add(batch, &sums, i, plus(ring[i], mean));
	}
	batch->count = count;
	batch->sums = sums;
}

/**
 * struct steady_pace - the least even pace that is in time for the seconds so far
 * @seconds: how many
 * @due_ns: the disk time that they still need
 * @ahead_ns: what has been done early, and is not yet set against any
 * @least_ns: the pace
 */
struct steady_pace {
	__u64 seconds;
	__u64 due_ns;
	__u64 ahead_ns;
	__u64 least_ns;
};

static void keep_pace(struct steady_pace *pace, const struct steady_survey *survey,
		      const struct steady_batch *batch)
{
	if (!pace->ahead_ns && pace->seconds &&
	    (batch->sums.most.time_ns <= pace->least_ns ||
	     pace->due_ns + batch->sums.total_ns <= pace->least_ns * (pace->seconds + 1))) {
		pace->due_ns += batch->sums.total_ns;
		pace->seconds += batch->count;
		return;
	}

	for (unsigned int i = 0; i < batch->count; i++) {
		__u64 done_ns = steady_min(pace->ahead_ns, booked_ns(survey, i));

		pace->ahead_ns -= done_ns;
		pace->due_ns += batch->time_ns[i] - done_ns;
		if (pace->due_ns > pace->least_ns * ++pace->seconds)
			pace->least_ns = steady_div(pace->due_ns - 1, pace->seconds) + 1;
	}
}

static void advance(struct steady_survey *survey, unsigned int count)
{
	survey->second = (survey->second + count) % STEADY_TIMETABLE_SECONDS;
	survey->booked = steady_excess(survey->booked, count);
	if (survey->rest.seconds) {
		survey->rest.seconds -= count;
		survey->rest.offsets += count;
	}
}

void steady_timetable_survey(const struct steady_timetable *timetable,
			     const struct steady_booking *more, __u64 now_ns, __u64 ahead_ns,
			     struct steady_surges *surges)
{
	__u64 time_queues[STEADY_ENVELOPE_POINTS] = { 0 };
	__u64 byte_queues[STEADY_ENVELOPE_POINTS] = { 0 };
	__u64 now = second_of(now_ns);
	struct steady_survey survey = { .second = now % STEADY_TIMETABLE_SECONDS };
	struct steady_pace pace = { .ahead_ns = ahead_ns };
	struct steady_batch batch;
	struct steady_need mean;

	if (timetable) {
		survey.ring = timetable->seconds;
		survey.mean = timetable->mean;
		survey.booked = steady_excess(timetable->end, now);
	}
	if (more) {
		survey.more = *more;
		survey.more_mean = mean_of(more);
		survey.rest = rest_of(more, now);

		/* It may join in a second that began before that of the clock. */
		pace.due_ns = steady_booking_cost_ns(more, steady_excess(survey.rest.offsets[0],
									 more->offset));
	}
	mean = plus(survey.mean, survey.more_mean);
	steady_envelope_init(&surges->time, mean.bytes ? steady_max(mean.time_ns, 1) : 0);
	steady_envelope_init(&surges->bytes, mean.bytes);

	while (survey.booked || survey.rest.seconds) {
		fill_batch(&batch, &survey);
		steady_envelope_add(&surges->time, time_queues, batch.time_ns, batch.count,
				    batch.sums.most.time_ns);
		steady_envelope_add(&surges->bytes, byte_queues, batch.bytes, batch.count,
				    batch.sums.most.bytes);
		keep_pace(&pace, &survey, &batch);
		advance(&survey, batch.count);
	}
	surges->least_ns = pace.least_ns;
}
