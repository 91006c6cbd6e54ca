/* SPDX-License-Identifier: GPL-2.0 */
/* Running steady-probe, and waiting for its answer. Any thread may. */
#ifndef STEADY_PROBE_HELPER_H
#define STEADY_PROBE_HELPER_H

#include "shared/util/document.h"
#include "lib/media/index.h"

/* Told how far it has come, at least every second. Returns whether to go on. */
typedef bool helper_observer(const char *name, unsigned int percent);

struct helper_job {
	/* The media file, of which the helper gets an open of its own. */
	int fd;
	const char *name;
	helper_observer *observe;
	/* Comes with every error. */
	struct error_text why;
};

/* Each returns 0, -EMEDIUMTYPE if the helper can make nothing of the file, or another -errno. */
int helper_index(struct helper_job *job, struct steady_index **index);
int helper_rate(struct helper_job *job, uint64_t *rate);

/* Stores @index in that place, in one step. Returns 0 or -errno; @path is set either way. */
int helper_store_index(const struct index_home *home, enum sidecar_place place,
		       const struct steady_index *index, char path[PATH_MAX]);

#endif
