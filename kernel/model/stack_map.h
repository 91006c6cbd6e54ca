/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_STACK_MAP_H
#define STEADY_MODEL_STACK_MAP_H

#include <linux/steady.h>

#include "layout.h"

/**
 * struct steady_disk_spans - one disk's part of a stacked device
 * @spans: that disk's, by rising start
 * @count: how many
 * @grain: as in &struct steady_load_stack
 */
struct steady_disk_spans {
	const struct steady_span *spans;
	__u32 count;
	__u64 grain;
};

/*
 * Sums up what the disk has of a file whose @fragments lie on the device. @scratch has room
 * for as many fragments as that and the spans together. Returns whether the disk has any of
 * the file, or may come to. A file with no fragments is growing.
 */
bool steady_map_onto_disk(struct steady_layout *layout, const struct steady_disk_spans *disk,
			  const struct steady_fragment *fragments, __u32 count, bool growing,
			  struct steady_fragment *scratch);

#endif
