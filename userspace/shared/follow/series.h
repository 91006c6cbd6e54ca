/* SPDX-License-Identifier: GPL-2.0 */
/* Which file comes after which: by a playlist that has been read, or by a number in their names. */
#ifndef STEADY_FOLLOW_SERIES_H
#define STEADY_FOLLOW_SERIES_H

#include "shared/util/util.h"

#define PLAYLIST_BYTES_MAX (8 * MIB)

/* How one name leads to the next. */
struct series_step {
	/* Which of the numbers in the file's name counts, from 0. */
	unsigned int place;
	/* By how much; 0 if a playlist gives the order. */
	uint64_t stride;
	/* Other numbers, such as a track's, can look like it until it has been seen twice. */
	bool is_doubtful;
};

/* Whether @path differs from @before only by one number in its last name, which is higher. */
bool series_find_step(const char *before, const char *path, struct series_step *step);

/* The file after @path, or NULL. It need not exist. The caller frees it. */
char *series_next(const char *path, const struct series_step *step);

bool is_playlist_name(const char *path);

/* Somebody reads this playlist. It is parsed once a file in or below its directory is asked about. */
void playlist_note(const char *path);

/* The entry next to @path in such a playlist, or NULL. It lasts until the next call. */
const char *playlist_before(const char *path);
const char *playlist_after(const char *path);

void playlists_forget(void);

#endif
