// SPDX-License-Identifier: GPL-2.0
/*
 * A pilot first finds how much the disk can be asked in the time there is.
 * Then rounds visit every zone and seek distance in turn, so that a drive that
 * drifts, or a measurement cut short, affects them all alike. A series gets
 * samples until it has enough or has used its time: a fast disk ends early, and
 * a slow one ends on time with fewer.
 *
 * Writes are a second pass of the same kind, with the scratch file as its one zone.
 */
#include <string.h>

#include "shared/util/alloc.h"
#include "shared/util/clock.h"
#include "shared/profile/measure.h"

#define ROUNDS 16
#define ZONES 9
#define SAMPLES_MIN 2

/* No IO starts after its pass's deadline, and a believable one takes under 10 s. */
#define READS_NS (44 * NSEC_PER_SEC)
#define WRITES_NS (14 * NSEC_PER_SEC)
/* Outliers are repeated for this part more. */
#define OVERTIME_DIVISOR 11

/* After so long, no more of the scratch file is filled than the writes need. */
#define FILL_NS (3 * NSEC_PER_SEC)
/* The one zone of writes gets so many times a zone's quota. */
#define WRITE_QUOTAS 3
/* Their part of the progress. */
#define WRITES_PERCENT 20

/* The pilot tries no larger size after a read this long. */
#define LONG_READ_NS (125 * NSEC_PER_MSEC)
/* A disk whose smallest read is that long has time for only its two ends. */
#define SLOW_DISK_ZONES 2

/* Giving way after a spoiled read, and giving up after this long with nothing else. */
#define BACK_OFF_NS (10 * NSEC_PER_MSEC)
#define PATIENCE_NS (10 * NSEC_PER_SEC)
/* The least work that makes a curve if other IO took the rest of the time. */
#define ROUNDS_MIN 6

/* Slow reads that are more frequent than this are no hiccups, but the disk's nature. */
#define SAMPLES_PER_HICCUP 32

struct quota {
	unsigned int samples;
	int64_t ms;
};

/* For each zone. Most goes to the sizes that streams read in a cycle. */
static const struct {
	uint64_t size;
	struct quota quota;
} size_plan[] = {
	{ 4 * KIB, { 64, 360 } },   { 16 * KIB, { 32, 180 } }, { 64 * KIB, { 32, 190 } },
	{ 256 * KIB, { 56, 380 } }, { 1 * MIB, { 56, 600 } },  { 4 * MIB, { 16, 500 } },
	{ 16 * MIB, { 4, 400 } },
};

/* In 4096ths of the disk. A sweep is made of the short ones. */
#define STROKE 4096
static const struct {
	unsigned int distance;
	struct quota quota;
} seek_plan[] = {
	{ 1, { 144, 900 } },	{ 4, { 160, 1200 } },	{ 16, { 160, 1300 } },
	{ 64, { 160, 1400 } },	{ 256, { 160, 1500 } }, { 1024, { 112, 1400 } },
	{ 2048, { 64, 1000 } }, { 3840, { 48, 1100 } },
};

static const struct quota flush_quota = { 32, 500 };

struct measurement {
	const struct disk *disk;
	/* Set in the pass that writes. */
	const struct scratch *scratch;
	measurement_observer *observer;
	struct timed_io io;
	struct places places;
	struct sample_set sample_set;
	struct quota size_quotas[STEADY_CURVE_SIZES];
	struct quota seek_quotas[STEADY_CURVE_SEEKS];
	int64_t start_ns;
	int64_t deadline_ns;
	unsigned int first_percent, last_percent;
	int64_t last_sample_ns;
	/* Visits to a zone so far, of ROUNDS for each. */
	unsigned int visits;
	unsigned int ios;
	unsigned int spoiled;
	/* Any of these three stops all IO. */
	enum exit_status failure;
	bool out_of_time;
	bool out_of_patience;
};

static bool is_stopped(const struct measurement *m)
{
	return m->failure || m->out_of_time || m->out_of_patience;
}

static unsigned int percent_done(const struct measurement *m, int64_t elapsed_ns)
{
	const int64_t range = m->last_percent - m->first_percent;
	int64_t by_work = range * m->visits / (ROUNDS * MAX(m->sample_set.nr_zones, 1));
	int64_t by_time = range * elapsed_ns / (m->scratch ? WRITES_NS : READS_NS);

	return m->first_percent + MIN(MAX(by_work, by_time), range - 1);
}

static bool notify(const struct measurement *m, unsigned int percent)
{
	return !m->observer || m->observer(m->disk, percent);
}

static void do_io(struct measurement *m, struct place place, struct reading *reading)
{
	int64_t elapsed_ns;

	m->failure = m->scratch ?
			     timed_io_write(&m->io, m->scratch, place.offset, place.size, reading) :
			     timed_io_read(&m->io, place.offset, place.size, reading);
	elapsed_ns = clock_now_ns() - m->start_ns;
	m->out_of_time = elapsed_ns > m->deadline_ns;
	if (!m->failure && !notify(m, percent_done(m, elapsed_ns)))
		m->failure = EXIT_FAILED;
}

static struct place next_place(struct measurement *m, const struct series *series)
{
	/* A bare flush has no place. */
	if (!series->size)
		return (struct place){ .is_sample = true };
	if (series->distance)
		return places_at_distance(&m->places, series->distance, series->size);
	return places_in_zone(&m->places, series->zone, series->size);
}

/* Does one IO towards a sample. Returns its time if it was one, otherwise 0. */
static int64_t try_sample(struct measurement *m, const struct series *series)
{
	const struct place place = next_place(m, series);
	struct reading reading;
	int64_t now;

	do_io(m, place, &reading);
	if (m->failure)
		return 0;
	m->ios++;

	now = clock_now_ns();
	if (reading.spoiled) {
		m->spoiled++;
		m->out_of_patience = now - m->last_sample_ns > PATIENCE_NS;
		places_lose_head(&m->places);
		clock_sleep_ns(BACK_OFF_NS);
		return 0;
	}
	if (!place.is_sample)
		return 0;
	m->last_sample_ns = now;
	return MAX(reading.ns, 1);
}

/* Returns 0 if the measurement stopped first. */
static int64_t take_sample(struct measurement *m, const struct series *series)
{
	int64_t ns = 0;

	while (!ns && !is_stopped(m))
		ns = try_sample(m, series);
	return ns;
}

/* Whether @series is behind, when @step of @steps should be done. */
static bool is_due(const struct series *series, struct quota quota, unsigned int step,
		   unsigned int steps)
{
	if (series->count < SAMPLES_MIN)
		return true;
	if (series_is_settled(series))
		return false;
	/* By the median, so that a hiccup does not use up the time. */
	return series->count * steps < quota.samples * step &&
	       series_median(series) * series->count * steps < quota.ms * NSEC_PER_MSEC * step;
}

static void catch_up(struct measurement *m, struct series *series, struct quota quota,
		     unsigned int step, unsigned int steps)
{
	while (!is_stopped(m) && is_due(series, quota, step, steps)) {
		int64_t ns = take_sample(m, series);

		if (ns)
			series_add(series, ns);
	}
}

/* The better of two reads at the end of the disk, where it is slowest. */
static int64_t pilot_ns(struct measurement *m, uint64_t size)
{
	const struct series series = { .size = size, .zone = m->places.nr_zones - 1 };
	int64_t first = take_sample(m, &series);
	int64_t second = first > LONG_READ_NS ? take_sample(m, &series) : first;

	return MIN(first, second);
}

/* Returns whether even the smallest read is long. */
static bool plan_sizes(struct measurement *m)
{
	struct sample_set *sample_set = &m->sample_set;
	bool is_slow = false;

	for (size_t i = 0; i < ARRAY_SIZE(size_plan); i++) {
		const uint64_t size = size_plan[i].size;
		bool is_long;

		if (size < m->places.alignment || size > m->places.span / 8)
			continue;
		for (unsigned int zone = 0; zone < ZONES; zone++)
			sample_set->zones[zone][sample_set->nr_sizes] =
				(struct series){ .size = size, .zone = zone };
		m->size_quotas[sample_set->nr_sizes++] = size_plan[i].quota;

		is_long = is_slow || pilot_ns(m, size) > LONG_READ_NS;
		if (sample_set->nr_sizes == 1)
			is_slow = is_long;
		else if (is_long)
			break;
	}
	return is_slow;
}

static void plan_seeks(struct measurement *m, size_t first)
{
	struct sample_set *sample_set = &m->sample_set;

	for (size_t i = first; i < ARRAY_SIZE(seek_plan); i++) {
		uint64_t distance = sample_set->capacity / STROKE * seek_plan[i].distance;

		/* A few more tracks cost nothing that could be measured. */
		if (distance <= 8 * sample_set->close)
			continue;
		sample_set->seeks[sample_set->nr_seeks] =
			(struct series){ .size = sample_set->zones[0][0].size,
					 .distance = distance };
		m->seek_quotas[sample_set->nr_seeks++] = seek_plan[i].quota;
	}
}

static void plan(struct measurement *m)
{
	struct sample_set *sample_set = &m->sample_set;
	bool is_slow;

	sample_set->capacity = m->disk->capacity;
	sample_set->close = m->places.close;
	places_set_zones(&m->places, ZONES);
	is_slow = plan_sizes(m);
	plan_seeks(m, is_slow ? ARRAY_SIZE(seek_plan) - 1 : 0);

	sample_set->nr_zones = is_slow ? SLOW_DISK_ZONES : ZONES;
	places_set_zones(&m->places, sample_set->nr_zones);
	for (unsigned int zone = 0; zone < sample_set->nr_zones; zone++)
		sample_set->offsets[zone] = places_zone_offset(&m->places, zone);
}

/* The first write to a block changes metadata, so only what is filled here is used. */
static void fill_scratch(struct measurement *m, uint64_t piece)
{
	const uint64_t least = places_least_span(&m->places, piece);
	struct place place = { .size = piece };
	struct reading reading;

	m->failure = timed_io_scramble(&m->io);
	while (!is_stopped(m) && place.offset + piece <= m->scratch->bytes &&
	       (place.offset < least || clock_now_ns() - m->start_ns < FILL_NS)) {
		do_io(m, place, &reading);
		place.offset += piece;
	}
	places_confine(&m->places, place.offset);
	m->last_sample_ns = clock_now_ns();
}

static void plan_writes(struct measurement *m, const struct steady_curve *curve)
{
	struct sample_set *sample_set = &m->sample_set;

	memset(sample_set, 0, sizeof(*sample_set));
	sample_set->nr_zones = 1;
	sample_set->nr_sizes = curve->nr_sizes;
	for (unsigned int i = 0; i < curve->nr_sizes; i++) {
		struct quota *quota = &m->size_quotas[i];

		sample_set->zones[0][i].size = curve->sizes[i];
		quota->samples = MIN(WRITE_QUOTAS * quota->samples, SERIES_SAMPLES_MAX);
		quota->ms *= WRITE_QUOTAS;
	}
	sample_set->nr_seeks = m->io.has_cache;
	m->seek_quotas[0] = flush_quota;

	fill_scratch(m, curve->sizes[curve->nr_sizes - 1]);
	sample_set->offsets[0] = m->scratch->disk_offset + m->places.span / 2;
}

/* Seeks follow each zone, so that they start from all over the disk. */
static void run_rounds(struct measurement *m)
{
	struct sample_set *sample_set = &m->sample_set;
	const unsigned int total = ROUNDS * sample_set->nr_zones;

	while (m->visits < total && !is_stopped(m)) {
		struct series *zone = sample_set->zones[m->visits % sample_set->nr_zones];
		unsigned int round = m->visits / sample_set->nr_zones + 1;

		for (unsigned int i = 0; i < sample_set->nr_sizes; i++)
			catch_up(m, &zone[i], m->size_quotas[i], round, ROUNDS);
		for (unsigned int i = 0; i < sample_set->nr_seeks; i++)
			catch_up(m, &sample_set->seeks[i], m->seek_quotas[i], m->visits + 1, total);
		m->visits += !is_stopped(m);
	}
}

static enum exit_status judge_rounds(const struct measurement *m)
{
	const unsigned int rounds = m->visits / m->sample_set.nr_zones;
	const bool was_disturbed = m->spoiled > m->ios / 10;
	const char *kind = m->scratch ? "writes" : "reads";

	if (m->failure)
		return m->failure;
	if (rounds < ROUNDS_MIN && (was_disturbed || m->out_of_patience))
		return fail(
			EXIT_SPOILED,
			"other IO on %s spoiled the measurement (%u of %u %s); try again when the disk is quiet",
			m->disk->name, m->spoiled, m->ios, kind);
	if (!rounds)
		return fail(
			EXIT_FAILED,
			"%s is too slow to measure: it answered %u %s in %d s; check its health",
			m->disk->name, m->ios, kind, (int)(m->deadline_ns / NSEC_PER_SEC));
	return EXIT_OK;
}

static void repeat_outliers(struct measurement *m)
{
	unsigned int left = samples_count(&m->sample_set) / SAMPLES_PER_HICCUP + 1;
	struct series *series;

	m->deadline_ns += m->deadline_ns / OVERTIME_DIVISOR;
	m->out_of_time = clock_now_ns() - m->start_ns > m->deadline_ns;
	while (left-- && (series = samples_worst_outlier(&m->sample_set))) {
		int64_t ns = take_sample(m, series);

		/* An outlier stands above the median, so the series keeps a sample. */
		series->count--;
		if (ns)
			series_add(series, ns);
	}
}

static void begin_pass(struct measurement *m, int64_t deadline_ns, unsigned int last_percent)
{
	m->start_ns = m->last_sample_ns = clock_now_ns();
	m->deadline_ns = deadline_ns;
	m->first_percent = m->last_percent;
	m->last_percent = last_percent;
	m->visits = m->ios = m->spoiled = 0;
	m->out_of_time = m->out_of_patience = false;
}

static enum exit_status run_pass(struct measurement *m)
{
	enum exit_status status;

	run_rounds(m);
	status = judge_rounds(m);
	if (status)
		return status;
	repeat_outliers(m);
	return m->failure;
}

static enum exit_status run(struct measurement *m, const struct scratch *scratch,
			    struct steady_curve *curve)
{
	enum exit_status status =
		timed_io_open(&m->io, m->disk, size_plan[ARRAY_SIZE(size_plan) - 1].size);

	if (status)
		return status;
	begin_pass(m, READS_NS, scratch ? 100 - WRITES_PERCENT : 100);
	plan(m);
	status = run_pass(m);
	if (!status)
		samples_to_curve(&m->sample_set, curve);

	if (!status && scratch) {
		m->scratch = scratch;
		begin_pass(m, WRITES_NS, 100);
		plan_writes(m, curve);
		status = run_pass(m);
		if (!status)
			samples_to_writes(&m->sample_set, curve);
	}
	notify(m, 100);
	timed_io_close(&m->io);
	return status;
}

enum exit_status measure_disk(const struct disk *disk, const struct scratch *scratch,
			      measurement_observer *observer, struct steady_curve *curve)
{
	struct measurement *m;
	enum exit_status status;
	int64_t block;

	if (disk->capacity < PLACES_CAPACITY_MIN)
		return fail(EXIT_FAILED, "%s is too small to measure: the least is %d MiB",
			    disk->name, (int)(PLACES_CAPACITY_MIN / MIB));
	disk_read_number(disk, "queue/logical_block_size", &block);

	m = alloc_zeroed(sizeof(*m));
	places_init(&m->places, disk->capacity, MAX(size_plan[0].size, (uint64_t)block));
	m->disk = disk;
	m->observer = observer;
	status = run(m, scratch, curve);
	free(m->places.visited);
	free(m);
	return status;
}
