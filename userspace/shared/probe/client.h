/* SPDX-License-Identifier: GPL-2.0 */
/* Running steady-probe, and reading its answer. Any thread may. */
#ifndef STEADY_PROBE_CLIENT_H
#define STEADY_PROBE_CLIENT_H

#include "shared/util/document.h"
#include "lib/media/index.h"

struct probe_request {
	/* The media file, of which the probe gets an open of its own. */
	int fd;
	/* Its index, or -1. */
	int index;
	bool makes_index;
	bool refines;
	/* Nothing may block, and the probe can end before its answer is read. */
	bool is_background;
};

/* The longest answer to a background request: it holds the longest schedule. */
#define PROBE_ANSWER_BYTES (1 << 20)

/* Returns the probe's pid and sets @answer to the pipe that it writes to, or returns -errno. */
pid_t probe_start(const struct probe_request *request, int *answer, struct error_text *why);

struct probe_answer {
	uint64_t rate;
	/* The caller frees its bytes. */
	struct steady_slots schedule;
	bool is_guess;
	bool can_refine;
};

/* Reads an answer that is no index and is followed by a NUL. */
bool probe_parse_rate(const char *text, size_t size, struct probe_answer *answer,
		      struct error_text *why);

/* The calls below start the probe and wait for it. */

/* Told how far it has come, at least every second. Returns whether to go on. */
typedef bool probe_observer(const char *name, unsigned int percent);

struct probe_job {
	int fd;
	const char *name;
	probe_observer *observe;
	/* Comes with every error. */
	struct error_text why;
};

/* Each returns 0, -EMEDIUMTYPE if the probe can make nothing of the file, or another -errno. */
int probe_index(struct probe_job *job, struct steady_index **index);
int probe_rate(struct probe_job *job, uint64_t *rate);

/* Stores @index in that place, in one step. Returns 0 or -errno; @path is set either way. */
int sidecar_store(const struct index_home *home, enum sidecar_place place,
		  const struct steady_index *index, char path[PATH_MAX]);

#endif
