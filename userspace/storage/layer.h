/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STORAGE_LAYER_H
#define STEADY_STORAGE_LAYER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* A range of one device and its part on another, as in struct steady_span. */
struct piece {
	uint64_t start;
	uint64_t length;
	uint64_t offset;
	uint64_t part;
	dev_t device;
};

/* How a device lies on those right below it. It starts out zeroed. */
struct layer {
	struct piece *pieces;
	size_t count;
	/* As in struct steady_load_stack. */
	uint32_t flags;
	uint64_t grain;
	bool is_mirror;
	/* It is dm-crypt, and hands writes to its own threads. */
	bool queues_writes;
};

/* Leaves out an empty piece. */
void layer_add(struct layer *layer, struct piece piece);
void layer_free(struct layer *layer);

/*
 * @upper leads from a device to a second, and @lower from that to a third. Returns the
 * piece that leads from the first to the third, which is empty if they do not meet.
 */
struct piece piece_through(const struct piece *upper, const struct piece *lower);

#endif
