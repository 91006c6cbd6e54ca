/* SPDX-License-Identifier: GPL-2.0 */
/* The user's files that a trial reads. Nothing here changes a time of access. */
#ifndef STEADY_TRIAL_FILMS_H
#define STEADY_TRIAL_FILMS_H

#include <stdint.h>
#include <sys/types.h>

#include "shared/util/report.h"

#define EXCERPTS_MAX 1000

struct film_file {
	/* Open with O_DIRECT. */
	int fd;
	ino_t inode;
	uint64_t size;
};

/* The part of a film that one player has to itself. */
struct excerpt {
	const struct film_file *film;
	uint64_t offset;
	uint64_t length;
};

struct films {
	struct film_file *items;
	size_t count;
	uint64_t bytes;
	/* From the first of their bytes on the device to the last. */
	uint64_t span_bytes;
	/* No two overlap, and each film has one before any has a second. */
	struct excerpt *excerpts;
	size_t nr_excerpts;
};

/* How long the excerpts of a player must be. */
uint64_t excerpt_length(uint64_t rate, int64_t playing_ns);

/*
 * Picks files at random at or below @path, on its file system, which have room for an excerpt.
 * A long search ends once there are @wanted excerpts. Free @films even if this fails.
 */
enum exit_status films_find(struct films *films, const char *path, uint64_t excerpt_bytes,
			    size_t wanted);
void films_free(struct films *films);

/*
 * The first excerpt from *@next on that has to come from the disk, or NULL. Those that
 * it looks at are dropped from the page cache.
 */
const struct excerpt *films_take(const struct films *films, size_t *next);

/* Opens the excerpt's film for buffered reads. May be -errno. */
int excerpt_open(const struct excerpt *excerpt);

/* Drops its film from the page cache, from the excerpt's start to the offset @end. */
void excerpt_drop(const struct excerpt *excerpt, uint64_t end);

#endif
