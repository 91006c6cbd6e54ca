/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_LAYER_H
#define STEADY_BLOCK_LAYER_H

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

/* Those that cryptsetup can change while the device is in use. */
enum crypt_option {
	CRYPT_ALLOW_DISCARDS = 1 << 0,
	CRYPT_SAME_CPU = 1 << 1,
	CRYPT_SUBMIT_FROM_CRYPT_CPUS = 1 << 2,
	CRYPT_HIGH_PRIORITY = 1 << 3,
	CRYPT_NO_READ_WORKQUEUE = 1 << 4,
	CRYPT_NO_WRITE_WORKQUEUE = 1 << 5,
};

/* How a device lies on those right below it. It starts out zeroed. */
struct layer {
	struct piece *pieces;
	size_t count;
	/* As in struct steady_load_stack. */
	uint32_t flags;
	uint64_t grain;
	bool is_mirror;
	bool is_crypt;
	/* Of enum crypt_option. */
	unsigned int crypt_options;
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
