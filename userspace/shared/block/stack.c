// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "shared/block/topology.h"
#include "shared/block/stack.h"

/* Nothing real is so deep, but tables can be made to refer to each other. */
#define DEPTH_MAX 16

bool stack_is_needed(const struct disk *device)
{
	return mapper_owns(device) || md_owns(device);
}

bool stack_check_disk(const struct disk *disk, struct obstacle *obstacle)
{
	char word[DISK_WORD_SIZE];

	if (major(disk->number) == LOOP_MAJOR)
		return obstacle_set(obstacle, OBSTACLE_DEVICE,
				    "%s is a loop device, which cannot carry streams", disk->name);
	if (disk_read(disk, "queue/zoned", word, sizeof(word)) > 0 && strcmp(word, "none") != 0)
		return obstacle_set(obstacle, OBSTACLE_DEVICE,
				    "%s is a zoned disk (%s), which cannot carry streams",
				    disk->name, word);
	if (disk_scheduler(disk, word))
		return obstacle_set(obstacle, OBSTACLE_DEVICE,
				    "%s cannot have an IO scheduler, so it cannot carry streams",
				    disk->name);
	return true;
}

static bool add_span(struct stack *stack, const struct disk *disk, const struct piece *piece,
		     struct obstacle *obstacle)
{
	const struct steady_span span = {
		.start = piece->start,
		.length = piece->length,
		.offset = piece->offset,
		.part = piece->part,
		.major = major(disk->number),
		.minor = minor(disk->number),
	};

	if (!stack_check_disk(disk, obstacle))
		return false;
	*ARRAY_APPEND(stack->spans, stack->count) = span;
	disk_set_add(&stack->disks, disk);
	if (stack->count > STEADY_STACK_SPANS_MAX || stack->disks.count > STEADY_STACK_DISKS_MAX)
		return obstacle_set(obstacle, OBSTACLE_DEVICE,
				    "%s is in more than %d pieces, or on more than %d disks",
				    mapper_name(&stack->device).text, STEADY_STACK_SPANS_MAX,
				    STEADY_STACK_DISKS_MAX);
	return true;
}

/* @piece leads from the top of the stack to a device, which may be a partition. */
static bool descend(struct stack *stack, struct piece piece, unsigned int depth,
		    struct obstacle *obstacle)
{
	struct layer layer = { 0 };
	struct disk device;
	bool is_done;

	if (disk_from_number(&device, piece.device))
		return obstacle_set(obstacle, OBSTACLE_GONE, "%s lies on %u:%u, which is gone",
				    mapper_name(&stack->device).text, major(piece.device),
				    minor(piece.device));
	piece.offset += disk_partition_offset(piece.device);
	if (!stack_is_needed(&device))
		return add_span(stack, &device, &piece, obstacle);
	if (depth == DEPTH_MAX)
		return obstacle_set(obstacle, OBSTACLE_DEVICE, "%s has more than %d layers",
				    mapper_name(&stack->device).text, DEPTH_MAX);

	is_done = md_owns(&device) ? md_read(&device, &layer, obstacle) :
				     mapper_read(&device, &layer, obstacle);
	stack->flags |= layer.flags;
	stack->grain = MAX(stack->grain, layer.grain);
	stack->has_mirror |= layer.is_mirror;
	if (layer.is_crypt && !(layer.crypt_options & CRYPT_NO_WRITE_WORKQUEUE))
		disk_set_add(&stack->queuing_crypts, &device);

	for (size_t i = 0; is_done && i < layer.count; i++) {
		const struct piece below = piece_through(&piece, &layer.pieces[i]);

		is_done = !below.length || descend(stack, below, depth + 1, obstacle);

		/* A mirror goes on without a member, and may not have noticed yet. */
		is_done = is_done || (layer.is_mirror && obstacle->kind == OBSTACLE_GONE);
	}
	layer_free(&layer);
	return is_done;
}

bool stack_resolve(struct stack *stack, const struct disk *device, struct obstacle *obstacle)
{
	const struct piece whole = {
		.length = device->capacity,
		.part = device->capacity,
		.device = device->number,
	};

	*stack = (struct stack){ .device = *device };
	if (!device->capacity)
		return obstacle_set(obstacle, OBSTACLE_DEVICE, "%s is empty, or not running",
				    mapper_name(device).text);
	return descend(stack, whole, 0, obstacle) && stack->count;
}

void stack_free(struct stack *stack)
{
	disk_set_free(&stack->disks);
	disk_set_free(&stack->queuing_crypts);
	free(stack->spans);
	*stack = (struct stack){ 0 };
}

static void guess(const struct disk *device, struct disk_set *seen, struct disk_set *disks)
{
	char path[PATH_MAX], text[DISK_WORD_SIZE];
	const struct dirent *entry;
	struct disk below;
	dev_t number;
	DIR *slaves;

	if (!disk_set_add(seen, device))
		return;
	if (!stack_is_needed(device)) {
		disk_set_add(disks, device);
		return;
	}

	snprintf(path, sizeof(path), "/sys/block/%s/slaves", device->name);
	slaves = opendir(path);
	if (!slaves)
		return;
	while ((entry = readdir(slaves))) {
		snprintf(path, sizeof(path), "slaves/%s/dev", entry->d_name);
		disk_read(device, path, text, sizeof(text));
		if (disk_parse_number(text, &number) && !disk_from_number(&below, number))
			guess(&below, seen, disks);
	}
	closedir(slaves);
}

void stack_guess_disks(const struct disk *device, struct disk_set *disks)
{
	struct disk_set seen = { 0 };

	guess(device, &seen, disks);
	disk_set_free(&seen);
}
