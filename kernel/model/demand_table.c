// SPDX-License-Identifier: GPL-2.0
/*
 * The demand table: a disk's schedules, summed by the second of the clock.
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

void steady_table_entry_price(struct steady_table_entry *table_entry,
			      const struct steady_params *params,
			      const struct steady_layout *layout)
{
	const struct steady_schedule *schedule = table_entry->schedule;

	table_entry->mib_ns = steady_mib_ns(params, layout);
	table_entry->access_ns = 0;
	if (schedule->bursts)
		table_entry->access_ns =
			steady_min(steady_scale(steady_access_ns(params), schedule->accesses,
						schedule->bursts),
				   ACCESS_NS_MAX);
}

void steady_table_entry_place(struct steady_table_entry *table_entry, __u64 offset, __u64 now_ns)
{
	table_entry->offset = offset;
	table_entry->origin_ns = now_ns - steady_schedule_time_ns(table_entry->schedule, offset);
}

__u64 steady_table_entry_offset(const struct steady_table_entry *table_entry, __u64 time_ns)
{
	__s64 since = time_ns - table_entry->origin_ns;

	return steady_schedule_offset(table_entry->schedule, since > 0 ? since : 0);
}

__u64 steady_table_entry_time_ns(const struct steady_table_entry *table_entry, __u64 offset)
{
	__s64 time =
		table_entry->origin_ns + steady_schedule_time_ns(table_entry->schedule, offset);

	return time > 0 ? time : 0;
}

static __u64 transfer_ns(const struct steady_table_entry *table_entry, __u64 bytes)
{
	return steady_min(bytes, SECOND_BYTES_MAX) * steady_min(table_entry->mib_ns, MIB_NS_MAX) >>
	       20;
}

__u64 steady_table_entry_cost_ns(const struct steady_table_entry *table_entry, __u64 bytes)
{
	return transfer_ns(table_entry, bytes) + (bytes ? table_entry->access_ns : 0);
}

static struct steady_need need_of(const struct steady_table_entry *table_entry, __u64 bytes)
{
	return (struct steady_need){ steady_table_entry_cost_ns(table_entry, bytes), bytes };
}

static struct steady_need mean_of(const struct steady_table_entry *table_entry)
{
	const struct steady_schedule *schedule = table_entry->schedule;

	return (struct steady_need){
		transfer_ns(table_entry, schedule->mean_rate) +
			steady_scale(table_entry->access_ns, schedule->bursts, schedule->seconds),
		schedule->mean_rate,
	};
}

static __u64 second_of(__u64 time_ns)
{
	return steady_div(time_ns, STEADY_NS_PER_S);
}

/**
 * struct steady_rest - what is left of a table entry
 * @offsets: its schedule's, from the present second of the clock on
 * @seconds: how many there are to come
 */
struct steady_rest {
	const __u64 *offsets;
	__u64 seconds;
};

/* Each second of a schedule falls in the second of the clock that holds its start. */
static struct steady_rest rest_of(const struct steady_table_entry *table_entry, __u64 second)
{
	const struct steady_schedule *schedule = table_entry->schedule;
	__u64 done = second_of((second + 1) * STEADY_NS_PER_S - 1 - table_entry->origin_ns);

	done = steady_min(done, schedule->seconds);
	return (struct steady_rest){ schedule->offsets + done, schedule->seconds - done };
}

static struct steady_need plus(struct steady_need a, struct steady_need b)
{
	return (struct steady_need){ a.time_ns + b.time_ns, a.bytes + b.bytes };
}

/* Adds @count seconds from @offsets to those at @sums, times @sign. */
static void post_run(struct steady_need *sums, const __u64 *offsets, __u64 count,
		     const struct steady_table_entry table_entry, __s64 sign)
{
	struct steady_need mean = mean_of(&table_entry);

	for (struct steady_need *sum = sums; sum < sums + count; sum++, offsets++) {
		struct steady_need need = need_of(&table_entry, offsets[1] - offsets[0]);

		sum->time_ns += sign * (need.time_ns - mean.time_ns);
		sum->bytes += sign * (need.bytes - mean.bytes);
	}
}

static void post(struct steady_demand_table *demand_table, struct steady_table_entry *table_entry,
		 __u64 now_ns, bool add)
{
	struct steady_need mean = mean_of(table_entry);
	struct steady_need *ring = demand_table->seconds;
	__s64 sign = add ? 1 : -1;
	__u64 now = second_of(now_ns), first = now % STEADY_DEMAND_TABLE_SECONDS;
	struct steady_rest rest = rest_of(table_entry, now);
	__u64 count = steady_min(rest.seconds, STEADY_DEMAND_TABLE_SECONDS - first);

	for (__u64 past = demand_table->first; past < steady_min(now, demand_table->end); past++)
		ring[past % STEADY_DEMAND_TABLE_SECONDS] = (struct steady_need){ 0 };

	post_run(ring + first, rest.offsets, count, *table_entry, sign);
	post_run(ring, rest.offsets + count, rest.seconds - count, *table_entry, sign);

	demand_table->mean.time_ns += sign * mean.time_ns;
	demand_table->mean.bytes += sign * mean.bytes;
	demand_table->first = now;
	demand_table->end =
		demand_table->mean.bytes ? steady_max(demand_table->end, now + rest.seconds) : 0;
	table_entry->in_table = add;
}

void steady_demand_table_add(struct steady_demand_table *demand_table,
			     struct steady_table_entry *table_entry, __u64 now_ns)
{
	post(demand_table, table_entry, now_ns, true);
}

void steady_demand_table_remove(struct steady_demand_table *demand_table,
				struct steady_table_entry *table_entry, __u64 now_ns)
{
	post(demand_table, table_entry, now_ns, false);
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
 * struct steady_survey - a pass over the demand table
 * @ring: its seconds
 * @second: the next of them
 * @in_table: how many are left that hold anything
 * @mean: the demand table's
 * @more: the newcomer, or one with no bytes
 * @rest: what is left of it
 * @more_mean: and what it needs after that
 */
struct steady_survey {
	const struct steady_need *ring;
	__u64 second;
	__u64 in_table;
	struct steady_need mean;
	struct steady_table_entry more;
	struct steady_rest rest;
	struct steady_need more_mean;
};

static __u64 booked_ns(const struct steady_survey *survey, unsigned int i)
{
	return survey->mean.time_ns +
	       (survey->in_table ? survey->ring[survey->second + i].time_ns : 0);
}

/* A batch ends where the ring, the demand table or the newcomer does. */
static unsigned int batch_seconds(const struct steady_survey *survey)
{
	__u64 count = steady_min(BATCH_SECONDS, STEADY_DEMAND_TABLE_SECONDS - survey->second);

	if (survey->in_table)
		count = steady_min(count, survey->in_table);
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
	const struct steady_need *ring = survey->in_table ? survey->ring + survey->second : nothing;
	const struct steady_table_entry more = survey->more;
	const __u64 *offsets = survey->rest.offsets;
	unsigned int count = batch_seconds(survey);
	struct steady_need mean = survey->mean;
	struct steady_sums sums = { 0 };

	if (survey->rest.seconds) {
		for (size_t i = 0; i < count; i++)
			batch_add(batch, &sums, i,
				  plus(plus(ring[i], mean),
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
	survey->second = (survey->second + count) % STEADY_DEMAND_TABLE_SECONDS;
	survey->in_table = steady_excess(survey->in_table, count);
	if (survey->rest.seconds) {
		survey->rest.seconds -= count;
		survey->rest.offsets += count;
	}
}

void steady_demand_table_sum(const struct steady_demand_table *demand_table,
			     const struct steady_table_entry *more, __u64 now_ns, __u64 ahead_ns,
			     struct steady_peaks *peaks)
{
	__u64 time_queues[STEADY_ENVELOPE_POINTS] = { 0 };
	__u64 byte_queues[STEADY_ENVELOPE_POINTS] = { 0 };
	__u64 now = second_of(now_ns);
	struct steady_survey survey = { .second = now % STEADY_DEMAND_TABLE_SECONDS };
	struct steady_pace pace = { .ahead_ns = ahead_ns };
	struct steady_batch batch;
	struct steady_need mean;

	if (demand_table) {
		survey.ring = demand_table->seconds;
		survey.mean = demand_table->mean;
		survey.in_table = steady_excess(demand_table->end, now);
	}
	if (more) {
		survey.more = *more;
		survey.more_mean = mean_of(more);
		survey.rest = rest_of(more, now);

		/* It may join in a second that began before that of the clock. */
		pace.due_ns = steady_table_entry_cost_ns(more, steady_excess(survey.rest.offsets[0],
									     more->offset));
	}
	mean = plus(survey.mean, survey.more_mean);
	steady_envelope_init(&peaks->time, mean.bytes ? steady_max(mean.time_ns, 1) : 0);
	steady_envelope_init(&peaks->bytes, mean.bytes);

	while (survey.in_table || survey.rest.seconds) {
		fill_batch(&batch, &survey);
		steady_envelope_add(&peaks->time, time_queues, batch.time_ns, batch.count,
				    batch.sums.most.time_ns);
		steady_envelope_add(&peaks->bytes, byte_queues, batch.bytes, batch.count,
				    batch.sums.most.bytes);
		keep_pace(&pace, &survey, &batch);
		advance(&survey, batch.count);
	}
	peaks->least_ns = pace.least_ns;
}
