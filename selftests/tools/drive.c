// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "shared/util/clock.h"
#include "drive.h"
#include "shared/profile/measure.h"

#define LOOK_AHEAD (2 * MIB)
#define READS_MAX 32768
#define OTHER_IO_NS 30e6

static struct {
	struct drive drive;
	struct drive_log log;
	int64_t epoch_ns;
	unsigned int reads;
	struct {
		uint64_t start, end;
	} history[READS_MAX];
} state;

const struct drive_log *drive_start(const struct drive *drive, unsigned int seed)
{
	srand48(seed);
	state.drive = *drive;
	state.log = (struct drive_log){ .lowest = UINT64_MAX };
	state.epoch_ns = seed * INT64_C(1234567891);
	state.reads = 0;
	return &state.log;
}

double drive_mean_ns(const struct drive *drive, uint64_t offset, uint64_t size, uint64_t distance)
{
	const double capacity = (double)drive->capacity, depth = (double)offset / capacity;
	const double rate = drive->outer_rate + (drive->inner_rate - drive->outer_rate) * depth;
	const bool is_split = size > drive->split_bytes && depth < 0.45;

	return drive->settle_ns + drive->stroke_ns * sqrt((double)distance / capacity) +
	       drive->turn_ns / 2 + (double)size / rate * 1e9 + (is_split ? drive->split_ns : 0);
}

static void log_read(uint64_t start, uint64_t end)
{
	struct drive_log *log = &state.log;

	log->strays += start % (4 * KIB) || end > state.drive.capacity;
	log->lowest = MIN(log->lowest, start);
	log->highest = MAX(log->highest, end);
	for (unsigned int i = 0; i < state.reads; i++)
		log->cached +=
			start < state.history[i].end + LOOK_AHEAD && end > state.history[i].start;

	if (state.reads == READS_MAX)
		abort();
	state.history[state.reads].start = start;
	state.history[state.reads++].end = end;
}

enum exit_status timed_io_read(struct timed_io *io, uint64_t offset, uint64_t size,
			       struct reading *reading)
{
	const struct drive *drive = &state.drive;
	const uint64_t head = state.reads ? state.history[state.reads - 1].start : 0;
	double ns = drive_mean_ns(drive, offset, size, MAX(head, offset) - MIN(head, offset));

	log_read(offset, offset + size);
	ns += (drand48() - 0.5) * drive->turn_ns;
	if (drive->hiccup_period && state.reads % drive->hiccup_period == 0)
		ns += drive->hiccup_ns;
	reading->spoiled = drand48() < drive->spoiled_share;
	reading->ns = (int64_t)(ns + reading->spoiled * OTHER_IO_NS);
	state.log.ns += reading->ns;
	return size <= io->buffer_bytes ? EXIT_OK : EXIT_FAILED;
}

enum exit_status timed_io_write(struct timed_io *io, const struct scratch *scratch, uint64_t offset,
				uint64_t size, struct reading *reading)
{
	const struct drive *drive = &state.drive;
	struct drive_log *log = &state.log;
	double ns = drive->flush_ns;

	log->strays += offset % (4 * KIB) || offset + size > scratch->bytes ||
		       (offset != log->filled && offset + size > log->filled);
	log->filled = MAX(log->filled, offset + size);
	if (size)
		ns += drive_mean_ns(drive, scratch->disk_offset + offset, size, 8 * MIB) +
		      drive->write_ns + (drand48() - 0.5) * drive->turn_ns;
	*reading = (struct reading){ .ns = (int64_t)ns };
	log->ns += reading->ns;
	return size <= io->buffer_bytes ? EXIT_OK : EXIT_FAILED;
}

enum exit_status timed_io_scramble(struct timed_io *io)
{
	return io->buffer_bytes ? EXIT_OK : EXIT_FAILED;
}

enum exit_status timed_io_open(struct timed_io *io, const struct disk *disk, size_t largest_read)
{
	*io = (struct timed_io){ .disk = disk,
				 .buffer_bytes = largest_read,
				 .has_cache = state.drive.flush_ns > 0 };
	return EXIT_OK;
}

void timed_io_close(struct timed_io *io)
{
	io->buffer_bytes = 0;
}

int64_t clock_now_ns(void)
{
	return state.epoch_ns + state.log.ns;
}

void clock_sleep_ns(int64_t ns)
{
	state.log.ns += ns;
}
