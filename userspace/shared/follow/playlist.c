// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>

#include "lib/text/reading.h"
#include "shared/follow/series.h"
#include "shared/util/alloc.h"
#include "shared/util/reopen.h"
#include "shared/util/scoped.h"

#define PLAYLISTS_MAX 256
/* In all of them together. */
#define ENTRIES_KEPT 200000

static struct playlist {
	char *path;
	bool is_parsed;
	/* Relative to its directory. */
	struct words entries;
} playlists[PLAYLISTS_MAX];

static size_t nr_entries;

bool is_playlist_name(const char *path)
{
	return !fnmatch("*.m3u?(8)", basename(path), FNM_EXTMATCH | FNM_CASEFOLD);
}

static void forget_entries(struct playlist *playlist)
{
	nr_entries -= playlist->entries.count;
	words_free(&playlist->entries);
	playlist->is_parsed = false;
}

void playlist_note(const char *path)
{
	static size_t newest;

	for (struct playlist *known = playlists; known < playlists + PLAYLISTS_MAX; known++) {
		if (known->path && !strcmp(known->path, path)) {
			forget_entries(known);
			return;
		}
	}
	newest = (newest + 1) % PLAYLISTS_MAX;
	forget_entries(&playlists[newest]);
	free(playlists[newest].path);
	playlists[newest].path = alloc_printf("%s", path);
}

void playlists_forget(void)
{
	for (struct playlist *known = playlists; known < playlists + PLAYLISTS_MAX; known++) {
		forget_entries(known);
		free(known->path);
		known->path = NULL;
	}
}

/* An entry is a URI. Takes off its query, and decodes it in place. */
static void decode(char *uri)
{
	char *to = uri;

	for (const char *from = uri; *from && *from != '?'; from++) {
		if (*from == '%' && isxdigit((unsigned char)from[1]) &&
		    isxdigit((unsigned char)from[2])) {
			*to++ = (char)strtol((char[]){ from[1], from[2], '\0' }, NULL, 16);
			from += 2;
		} else {
			*to++ = *from;
		}
	}
	while (to > uri && isspace((unsigned char)to[-1]))
		to--;
	*to = '\0';
}

/* Where a server keeps a whole URL is not known, so only its last name counts. */
static void add_entry(struct playlist *playlist, char *line)
{
	struct words *entries = &playlist->entries;
	const char *name = line + strspn(line, " \t");

	if (*name == '#')
		return;
	decode(line);
	if (*name == '/' || strstr(name, "://"))
		name = basename(name);
	while (!strncmp(name, "./", 2))
		name += 2;

	/* Byte ranges of one file repeat its name. */
	if (*name && strncmp(name, "../", 3) != 0 && !strstr(name, "/../") &&
	    (!entries->count || strcmp(entries->items[entries->count - 1], name) != 0))
		words_add(entries, alloc_printf("%s", name));
}

static void parse(struct playlist *playlist)
{
	auto_close const int place = open(playlist->path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
	struct steady_lines lines;
	struct stat status;
	char why[128];

	for (size_t i = 0; i < PLAYLISTS_MAX && nr_entries > ENTRIES_KEPT; i++)
		forget_entries(&playlists[i]);
	playlist->is_parsed = true;
	if (place < 0 || fstat(place, &status) || !S_ISREG(status.st_mode) ||
	    (uint64_t)status.st_size > PLAYLIST_BYTES_MAX)
		return;

	if (!steady_lines_open(&lines, file_link(place).text, why, sizeof(why)))
		while (playlist->entries.count < ENTRIES_KEPT && steady_lines_next(&lines) > 0)
			add_entry(playlist, lines.text);
	steady_lines_close(&lines);
	nr_entries += playlist->entries.count;
}

static const char *find_neighbour(const char *path, bool is_after)
{
	static char *found;

	for (struct playlist *list = playlists; list < playlists + PLAYLISTS_MAX; list++) {
		const int length = list->path ? (int)(basename(list->path) - list->path) : 0;

		if (!length || strncmp(list->path, path, length) != 0)
			continue;
		if (!list->is_parsed)
			parse(list);
		for (size_t i = 1; i < list->entries.count; i++) {
			if (strcmp(list->entries.items[i - is_after], path + length) != 0)
				continue;
			free(found);
			found = alloc_printf("%.*s%s", length, path,
					     list->entries.items[i - !is_after]);
			return found;
		}
	}
	return NULL;
}

const char *playlist_before(const char *path)
{
	return find_neighbour(path, false);
}

const char *playlist_after(const char *path)
{
	return find_neighbour(path, true);
}
