/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_SELECTION_H
#define STEADY_BLOCK_SELECTION_H

#include <linux/steady.h>

#include "shared/block/saved_scheduler.h"
#include "shared/block/settings.h"

/* The step that makes one disk use steady, with what it takes to undo it. */
struct selection {
	struct disk disk;
	bool was_selected;
	struct saved_scheduler previous;
	struct settings before;
};

/* With no @curve, the disk keeps what it has. A failure leaves the disk as it was. */
enum exit_status selection_make(struct selection *selection, const struct disk *disk,
				const struct steady_curve *curve, const struct settings *settings);

/* A disk that used steady before keeps its new curve. */
void selection_undo(const struct selection *selection);

#endif
