/* SPDX-License-Identifier: GPL-2.0 */
/* What is known of the files that have been asked for. */
#ifndef STEADY_TITLE_CATALOGUE_H
#define STEADY_TITLE_CATALOGUE_H

#include <sys/queue.h>

#include "lib/media/index.h"
#include "shared/util/document.h"
#include "shared/util/report.h"
#include "shared/util/util.h"

enum title_state {
	TITLE_INDEXED,
	/* It has only a rate, while its index is being made or it is being recorded. */
	TITLE_RATED,
	TITLE_NOT_MEDIA,
	/* It is a layered title, and cannot be read. */
	TITLE_DAMAGED,
	/* It could not be looked at. */
	TITLE_UNKNOWN,
};

/* A file in one state. All that is public stays the same for as long as it is held. */
struct title {
	struct stat status;
	enum title_state state;
	struct steady_index *index;
	/* The mean, if it has an index. */
	uint64_t rate;
	/* Why it has none. */
	struct error_text why;
	/* For a title that is the first member of a larger struct: the rest's memory, and its end. */
	size_t more_memory;
	void (*free_more)(struct title *title);

	unsigned int holders;
	bool is_listed, is_pending;
	int64_t expires_ns;
	TAILQ_ENTRY(title) by_use;
	LIST_ENTRY(title) by_inode;
};

/* Loads the indexes that there are, and then makes those that are asked for, in a thread. */
enum exit_status catalogue_start(const char *cache, uint64_t memory_bytes);
void catalogue_stop(void);

/* Each of these holds the title for the caller. The first may have to read. */
struct title *catalogue_load(int fd, const char *path, const struct stat *status);
/* NULL if that would take any reading. */
struct title *catalogue_recall(const struct stat *status);
struct title *title_of_rate(const struct stat *status, uint64_t rate);
struct title *title_hold(struct title *title);

/*
 * For a title that is no file. One request does the work, and others for the same title wait. That
 * one gets NULL and a stand-in, and calls catalogue_publish() with the title that it has made.
 */
struct title *catalogue_take(const struct stat *status, struct title **stand_in);
void catalogue_publish(struct title *title, struct title *stand_in);

/* Takes NULL too. */
void title_put(struct title *title);

bool is_same_version(const struct stat *one, const struct stat *other);

#endif
