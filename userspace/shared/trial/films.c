// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>

#include "shared/block/extents.h"
#include "shared/trial/films.h"
#include "shared/util/alloc.h"
#include "shared/util/clock.h"
#include "shared/util/reopen.h"
#include "shared/util/scoped.h"

#define FILMS_MAX 256
#define DEPTH_MAX 64
/* The search ends after the first if it has found enough, and after the second in any case. */
#define SEARCH_NS (5 * NSEC_PER_SEC)
#define SEARCH_MAX_NS (60 * NSEC_PER_SEC)

/* What is read ahead of a player must not reach into the next excerpt. */
#define READ_AHEAD_SECONDS 8
/* The largest folio, which can only be dropped whole. */
#define EXCERPT_ALIGN (2 * MIB)
/* A large prime, so that steps of it come to each excerpt of a film once. */
#define STRIDE UINT64_C(2147483647)
#define WINDOW_PAGES 4096

/* O_NONBLOCK, so as not to wait for a file server's lease. */
#define OPEN_FLAGS (O_RDONLY | O_NOATIME | O_NONBLOCK | O_CLOEXEC)

struct search {
	struct films *films;
	dev_t device;
	uint64_t excerpt_bytes;
	size_t wanted;
	uint64_t candidates;
	int64_t start_ns;
	unsigned short random[3];
};

uint64_t excerpt_length(uint64_t rate, int64_t playing_ns)
{
	const uint64_t seconds = howmany(playing_ns, NSEC_PER_SEC) + READ_AHEAD_SECONDS;

	return roundup(rate * seconds, EXCERPT_ALIGN);
}

/* Holes, and space that was allocated and never written, are read without the disk. */
static bool is_written(int fd, uint64_t offset, uint64_t length)
{
	return lseek(fd, (off_t)offset, SEEK_HOLE) >= (off_t)(offset + length);
}

/* ext4 takes O_DIRECT for any file, but serves some from the page cache. */
static bool bypasses_cache(int fd)
{
	struct statx info;

	return !statx(fd, "", AT_EMPTY_PATH, STATX_DIOALIGN, &info) &&
	       (!(info.stx_mask & STATX_DIOALIGN) || info.stx_dio_offset_align);
}

/* Hard links share their pages. */
static bool is_known(const struct films *films, ino_t inode)
{
	for (size_t i = 0; i < films->count; i++)
		if (films->items[i].inode == inode)
			return true;
	return false;
}

/* Each file that is seen has the same chance to stay. */
static void consider(struct search *search, int directory, const char *name,
		     const struct stat *info)
{
	struct films *films = search->films;
	struct film_file film = { -1, info->st_ino, info->st_size };
	size_t place = films->count;

	if (film.size < search->excerpt_bytes || is_known(films, film.inode))
		return;
	search->candidates++;
	if (place == FILMS_MAX)
		place = nrand48(search->random) % search->candidates;
	if (place >= FILMS_MAX)
		return;

	film.fd = openat(directory, name, OPEN_FLAGS | O_DIRECT | O_NOFOLLOW);
	if (film.fd < 0 || !bypasses_cache(film.fd) || !is_written(film.fd, 0, film.size)) {
		scoped_close(&film.fd);
		return;
	}
	if (place == films->count) {
		films->count++;
	} else {
		films->bytes -= films->items[place].size;
		close(films->items[place].fd);
	}
	films->items[place] = film;
	films->bytes += film.size;
}

static bool is_over(const struct search *search)
{
	const struct films *films = search->films;
	const int64_t spent_ns = clock_now_ns() - search->start_ns;
	uint64_t excerpts = 0;

	if (spent_ns < SEARCH_NS)
		return false;
	for (size_t i = 0; i < films->count; i++)
		excerpts += films->items[i].size / search->excerpt_bytes;
	return excerpts >= search->wanted || spent_ns > SEARCH_MAX_NS;
}

/* nftw() and fts_read() would change the directories' times of access. */
static void visit(struct search *search, int parent, const char *name, unsigned int depth)
{
	const struct dirent *entry;
	struct stat info;
	DIR *directory;
	int fd;

	if (fstatat(parent, name, &info, AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT) ||
	    info.st_dev != search->device)
		return;
	if (S_ISREG(info.st_mode))
		consider(search, parent, name, &info);
	if (!S_ISDIR(info.st_mode) || depth == DEPTH_MAX)
		return;

	fd = openat(parent, name, OPEN_FLAGS | O_DIRECTORY | O_NOFOLLOW);
	directory = fd < 0 ? NULL : fdopendir(fd);
	if (!directory) {
		scoped_close(&fd);
		return;
	}
	while (!is_over(search) && (entry = readdir(directory)))
		if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
			visit(search, fd, entry->d_name, depth + 1);
	closedir(directory);
}

/* Neighbours in a directory are often neighbours on the disk. */
static void shuffle(struct films *films, unsigned short random[3])
{
	for (size_t left = films->count; left > 1; left--) {
		struct film_file *chosen = &films->items[nrand48(random) % left];
		const struct film_file last = films->items[left - 1];

		films->items[left - 1] = *chosen;
		*chosen = last;
	}
}

static void deal(struct films *films, uint64_t length)
{
	films->excerpts = alloc_zeroed(EXCERPTS_MAX * sizeof(*films->excerpts));
	for (uint64_t turn = 0; turn < EXCERPTS_MAX; turn++) {
		for (size_t i = 0; i < films->count && films->nr_excerpts < EXCERPTS_MAX; i++) {
			const struct film_file *film = &films->items[i];
			const uint64_t places = film->size / length;

			if (turn < places)
				films->excerpts[films->nr_excerpts++] = (struct excerpt){
					film, (turn + i) * STRIDE % places * length, length
				};
		}
	}
}

static uint64_t span_of(const struct films *films)
{
	uint64_t first = UINT64_MAX, last = 0;

	for (size_t i = 0; i < films->count; i++) {
		const struct extents extents = extents_of(films->items[i].fd);

		if (!extents.pieces)
			continue;
		first = MIN(first, extents.first);
		last = MAX(last, extents.last);
	}
	return last > first ? last + 1 - first : 0;
}

enum exit_status films_find(struct films *films, const char *path, uint64_t excerpt_bytes,
			    size_t wanted)
{
	/* The same files are picked each time, so that two trials can be compared. */
	struct search search = { .films = films,
				 .excerpt_bytes = excerpt_bytes,
				 .wanted = wanted,
				 .start_ns = clock_now_ns(),
				 .random = { 1, 2, 3 } };
	struct stat info;

	*films = (struct films){ .items = alloc_zeroed(FILMS_MAX * sizeof(*films->items)) };
	if (stat(path, &info))
		return fail_errno(errno, "%s", path);
	search.device = info.st_dev;
	visit(&search, AT_FDCWD, path, 0);
	shuffle(films, search.random);
	deal(films, excerpt_bytes);
	films->span_bytes = span_of(films);
	return EXIT_OK;
}

void films_free(struct films *films)
{
	for (size_t i = 0; i < films->count; i++)
		close(films->items[i].fd);
	free(films->items);
	free(films->excerpts);
	*films = (struct films){ 0 };
}

void excerpt_drop(const struct excerpt *excerpt, uint64_t end)
{
	if (end > excerpt->offset)
		posix_fadvise(excerpt->film->fd, (off_t)excerpt->offset,
			      (off_t)(end - excerpt->offset), POSIX_FADV_DONTNEED);
}

/* What cannot be looked at counts as cached. */
static bool has_cached_page(int fd, uint64_t offset, size_t length)
{
	void *map = mmap(NULL, length, PROT_NONE, MAP_SHARED, fd, (off_t)offset);
	unsigned char pages[WINDOW_PAGES] = { 0 };
	bool has;

	if (map == MAP_FAILED)
		return true;
	has = mincore(map, length, pages);
	munmap(map, length);
	for (size_t i = 0; i < ARRAY_SIZE(pages); i++)
		has |= pages[i] & 1;
	return has;
}

/* Pages that are dirty, mapped or locked in memory cannot be dropped. */
static bool make_cold(const struct excerpt *excerpt)
{
	const uint64_t window = WINDOW_PAGES * (uint64_t)getpagesize();
	const uint64_t end = excerpt->offset + excerpt->length;

	excerpt_drop(excerpt, end);
	for (uint64_t offset = excerpt->offset; offset < end; offset += window)
		if (has_cached_page(excerpt->film->fd, offset, MIN(window, end - offset)))
			return false;

	/* Unwritten space passes for data while it is cached. */
	return is_written(excerpt->film->fd, excerpt->offset, excerpt->length);
}

const struct excerpt *films_take(const struct films *films, size_t *next)
{
	while (*next < films->nr_excerpts) {
		const struct excerpt *excerpt = &films->excerpts[(*next)++];

		if (make_cold(excerpt))
			return excerpt;
	}
	return NULL;
}

int excerpt_open(const struct excerpt *excerpt)
{
	const int fd = open(file_link(excerpt->film->fd).text, OPEN_FLAGS);

	return fd < 0 ? -errno : fd;
}
