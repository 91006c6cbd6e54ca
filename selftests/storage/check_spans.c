// SPDX-License-Identifier: GPL-2.0
/*
 * usage: check_spans DEVICE
 *
 * Resolves a stacked device, writes stamps all over it, and looks for each on the disks where
 * the spans say that it is: exactly there, or in a stripe, within two grains. Prints
 *
 *   DISK... copies=FEWEST-MOST uneven=SPANS flags=FLAGS grain=KIB
 *
 * A span is uneven if its share of the stamps in its range is not that of its part.
 */
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "shared/util/util.h"
#include "shared/block/stack.h"

#define BLOCK 4096
#define REACH_MAX MIB
/* Stamps come in runs of neighbouring grains, which every width of stripe up to 4 divides. */
#define RUNS 6
#define RUN_LENGTH 12

struct tally {
	unsigned int covered;
	unsigned int found;
};

static _Alignas(BLOCK) char stamp[BLOCK], window[2 * REACH_MAX + BLOCK];

static int open_direct(dev_t number, int flags)
{
	struct disk disk;
	int fd = disk_from_number(&disk, number) ? -1 : open(disk.node, flags | O_DIRECT);

	if (fd < 0)
		exit(fail(EXIT_FAILED, "cannot open %u:%u", major(number), minor(number)));
	return fd;
}

static bool has_stamp(const struct steady_span *span, int fd, uint64_t offset, uint64_t grain)
{
	const uint64_t reach = span->part == span->length ? 0 : MIN(2 * grain, REACH_MAX);
	const uint64_t place = (offset - span->start) / BLOCK * span->part / span->length * BLOCK;
	const uint64_t from = place > reach ? place - reach : 0;
	const uint64_t to = MIN(place + reach + BLOCK, span->part);
	const ssize_t length = pread(fd, window, to - from, (off_t)(span->offset + from));

	for (ssize_t at = 0; at < length; at += BLOCK)
		if (!strcmp(window + at, stamp))
			return true;
	return false;
}

/* Returns the number of copies. */
static unsigned int try_stamp(const struct stack *stack, int device, const int *disks,
			      uint64_t offset, struct tally *tallies)
{
	unsigned int copies = 0;

	snprintf(stamp, sizeof(stamp), "stamp %d %" PRIu64, getpid(), offset);
	if (pwrite(device, stamp, BLOCK, (off_t)offset) != BLOCK)
		exit(fail(EXIT_FAILED, "cannot write at %" PRIu64, offset));

	for (size_t i = 0; i < stack->count; i++) {
		const struct steady_span *span = &stack->spans[i];
		bool is_there;

		if (offset < span->start || offset >= span->start + span->length)
			continue;
		is_there = has_stamp(span, disks[i], offset, stack->grain);
		tallies[i].covered++;
		tallies[i].found += is_there;
		copies += is_there;
	}
	return copies;
}

static bool is_uneven(const struct steady_span *span, const struct tally *tally)
{
	const double expected = (double)tally->covered * (double)span->part / (double)span->length;

	return !tally->covered || tally->found < 0.8 * expected || tally->found > 1.2 * expected;
}

static void survey(const struct stack *stack)
{
	const uint64_t step = stack->grain ? MIN(stack->grain, 16 * KIB) : BLOCK;
	const uint64_t last = stack->device.capacity - RUN_LENGTH * step;
	const int device = open_direct(stack->device.number, O_WRONLY);
	static struct tally tallies[STEADY_STACK_SPANS_MAX];
	static int disks[STEADY_STACK_SPANS_MAX];
	unsigned int fewest = UINT_MAX, most = 0, uneven = 0;

	for (size_t i = 0; i < stack->count; i++)
		disks[i] = open_direct(makedev(stack->spans[i].major, stack->spans[i].minor),
				       O_RDONLY);
	for (unsigned int i = 0; i < RUNS * RUN_LENGTH; i++) {
		const uint64_t run = last * (i / RUN_LENGTH) / (RUNS - 1) / BLOCK * BLOCK;
		const unsigned int copies =
			try_stamp(stack, device, disks, run + i % RUN_LENGTH * step, tallies);

		fewest = MIN(fewest, copies);
		most = MAX(most, copies);
	}
	for (size_t i = 0; i < stack->count; i++)
		uneven += is_uneven(&stack->spans[i], &tallies[i]);

	for_each_disk(disk, &stack->disks)
		printf("%s ", disk->name);
	printf("copies=%u-%u uneven=%u flags=%s%s grain=%" PRIu64 "\n", fewest, most, uneven,
	       stack->flags & STEADY_STACK_VEILED ? "v" : "",
	       stack->flags & STEADY_STACK_RELAYED ? "r" : "", stack->grain / KIB);
}

int main(int argc, char **argv)
{
	struct obstacle obstacle;
	enum exit_status status;
	struct stack stack;
	struct disk device;

	if (argc != 2)
		return fail(EXIT_USAGE, "usage: check_spans DEVICE");
	status = disk_from_path(&device, argv[1]);
	if (status)
		return status;
	if (stack_resolve(&stack, &device, &obstacle))
		survey(&stack);
	else
		status = obstacle_report(&obstacle);
	stack_free(&stack);
	return status;
}
