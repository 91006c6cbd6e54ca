/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_TITLE_LAYERS_H
#define STEADY_TITLE_LAYERS_H

#include "shared/util/document.h"
#include "lib/media/index.h"

/* The index that the title of @plain has when it is layered. Comes with a reason if it fails. */
bool layers_plan(const struct steady_index *plain, int64_t fragment_ns,
		 struct steady_index **layered, struct error_text *why);

#endif
