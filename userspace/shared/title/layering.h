/* SPDX-License-Identifier: GPL-2.0 */
/* Cutting a title into fragments, each with its frames in the order in which they are worth reading. */
#ifndef STEADY_TITLE_LAYERING_H
#define STEADY_TITLE_LAYERING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/media/index.h"
#include "shared/util/document.h"

/* Ordering takes time by the square of this. */
#define ORDER_FRAMES_MAX 4096

struct frame {
	int64_t time_ns;
	/* Neither it nor any later frame refers to an earlier one. */
	bool is_fresh;
	/* No frame refers to it. */
	bool is_disposable;
};

/*
 * @frames are in the order of decoding, and the next fragment is shown from @end_ns on. If
 * it @runs_on, it refers to these. Fills @order with their numbers, and returns how many of
 * the first cannot be done without.
 */
size_t order_frames(const struct frame *frames, size_t count, int64_t end_ns, bool runs_on,
		    size_t *order);

/* The index that the title of @plain has when it is layered. Comes with a reason if it fails. */
bool layers_plan(const struct steady_index *plain, int64_t fragment_ns,
		 struct steady_index **layered, struct error_text *why);

#endif
