// SPDX-License-Identifier: GPL-2.0
/*
 * Lays files out over a whole file system.
 *
 * Neither ext4 nor XFS lets a program say where a file goes. So this fills the
 * free space with preallocated slots, asks where each one lies, keeps those at
 * the wanted places and deletes the others.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "../lib/extents.h"
#include "files.h"
#include "../lib/number.h"

#define BLOCK (4 * KIB)
#define WRITE_BYTES (8 * MIB)
#define LEAST_SLOTS 32
#define FILLER_SLOTS 2048

static const char usage[] =
	"usage: layout [OPTION...] PREFIX COUNT SIZE...\n"
	"       layout -F PERCENT PREFIX\n"
	"Makes the files PREFIX0, PREFIX1, ... of zeros, written and not cached. They cover\n"
	"the file system evenly, and files with neighbouring numbers lie far apart.\n"
	"Several sizes are dealt out in turn.\n"
	"  -f PERCENT  use the file system from here (default 0)\n"
	"  -t PERCENT  and up to here (default 100)\n"
	"  -d          make PREFIX0/0, PREFIX1/0, ..., each in a directory of its own\n"
	"  -p SIZE     break each file into pieces of this size, with gaps between\n"
	"  -s FILE     fill each with the start of FILE, not with zeros\n"
	"The second form takes all that is free in the first PERCENT of the file system.\n";

struct layout {
	const char *prefix;
	const char *source;
	bool directories;
	int count;
	char **sizes;
	int nr_sizes;
	int64_t largest;
	int64_t piece;
	int64_t from;
	int64_t to;
	int64_t slot_bytes;
	int nr_slots;
	int64_t *places; /* of each slot; negative once it is taken */
};

static int64_t size_of(const struct layout *layout, int file)
{
	return parse_number(layout->sizes[file % layout->nr_sizes], 1, 1LL << 40);
}

static void name_slot(char *path, const struct layout *layout, int slot)
{
	snprintf(path, PATH_MAX, "%s.slot%d", layout->prefix, slot);
}

static void name_file(char *path, const struct layout *layout, int file)
{
	snprintf(path, PATH_MAX, "%s%d%s", layout->prefix, file, layout->directories ? "/0" : "");
}

/* Returns false once the file system is full. */
static bool add_slot(struct layout *layout)
{
	char path[PATH_MAX];
	struct fiemap *map;
	int fd;

	name_slot(path, layout, layout->nr_slots);
	fd = open(path, O_WRONLY | O_CREAT | O_EXCL, 0644);
	if (fd < 0 || fallocate(fd, 0, 0, layout->slot_bytes)) {
		if (errno != ENOSPC)
			err(1, "%s", path);
		unlink(path);
		if (fd >= 0)
			close(fd);
		return false;
	}
	map = map_extents(fd);
	layout->places[layout->nr_slots++] = map->fm_extents[0].fe_physical;
	free(map);
	close(fd);
	return true;
}

static void take_slot(struct layout *layout, int file)
{
	int64_t wanted = layout->from + (int64_t)(scatter(file) * (layout->to - layout->from));
	char from[PATH_MAX], to[PATH_MAX];
	int64_t *places = layout->places;
	int best = -1;

	for (int slot = 0; slot < layout->nr_slots; slot++)
		if (places[slot] >= 0 &&
		    (best < 0 || llabs(places[slot] - wanted) < llabs(places[best] - wanted)))
			best = slot;
	if (best < 0)
		errx(1, "there is room for only %d files", file);

	snprintf(to, sizeof(to), "%s%d", layout->prefix, file);
	if (layout->directories && mkdir(to, 0755))
		err(1, "%s", to);
	name_slot(from, layout, best);
	name_file(to, layout, file);
	if (rename(from, to))
		err(1, "%s", to);
	places[best] = -1;
}

static void release_slots(const struct layout *layout)
{
	char path[PATH_MAX];

	for (int slot = 0; slot < layout->nr_slots; slot++) {
		name_slot(path, layout, slot);
		if (layout->places[slot] >= 0 && unlink(path))
			err(1, "%s", path);
	}
}

/* Gaps of one size would all cost the same part of a turn, so they vary. */
static void cut_gaps(const struct layout *layout, int fd, int64_t size)
{
	int64_t pieces = howmany(size, layout->piece);
	int64_t widest = (layout->slot_bytes / pieces - layout->piece) / BLOCK;

	for (int i = 1; i < pieces; i++) {
		int64_t gap = (1 + (int64_t)(scatter(i) * (widest - 1))) * BLOCK;

		if (fallocate(fd, FALLOC_FL_COLLAPSE_RANGE, i * layout->piece, gap))
			err(1, "cannot cut a gap");
	}
}

/* Untouched memory is the kernel's one zero page, which the emulated disk need not look at. */
static const char *map_content(const struct layout *layout)
{
	size_t bytes = layout->source ? roundup(layout->largest, BLOCK) : WRITE_BYTES;
	char *content = map_memory(bytes, MAP_PRIVATE);
	FILE *source;

	if (!layout->source) {
		madvise(content, bytes, MADV_NOHUGEPAGE);
		return content;
	}
	source = fopen(layout->source, "r");
	if (!source || fread(content, layout->largest, 1, source) != 1)
		errx(1, "cannot read enough of %s", layout->source);
	fclose(source);
	return content;
}

static void write_file(const struct layout *layout, int file, const char *content)
{
	int64_t size = size_of(layout, file);
	int64_t blocks_end = roundup(size, BLOCK);
	char path[PATH_MAX];
	int fd;

	name_file(path, layout, file);
	fd = open(path, O_WRONLY | O_DIRECT);
	if (fd < 0)
		err(1, "%s", path);
	if (layout->piece)
		cut_gaps(layout, fd, size);
	for (int64_t at = 0; at < blocks_end; at += WRITE_BYTES) {
		ssize_t bytes = MIN(WRITE_BYTES, blocks_end - at);

		if (write(fd, content + (layout->source ? at : 0), bytes) != bytes)
			err(1, "%s", path);
	}
	if (ftruncate(fd, size) || close(fd))
		err(1, "%s", path);
}

static int64_t volume_bytes(const char *prefix)
{
	char path[PATH_MAX];
	struct statvfs volume;
	int fd;

	snprintf(path, sizeof(path), "%s.XXXXXX", prefix);
	fd = mkstemp(path);
	if (fd < 0 || fstatvfs(fd, &volume))
		err(1, "%s", prefix);
	unlink(path);
	close(fd);
	return volume.f_blocks * volume.f_frsize;
}

static void add_slots(struct layout *layout, int64_t volume)
{
	int64_t most_slots = volume / layout->slot_bytes + 1;

	layout->places = calloc(most_slots, sizeof(*layout->places));
	if (!layout->places)
		err(1, "calloc");
	while (layout->nr_slots < most_slots && add_slot(layout))
		;
}

static void fill(struct layout *layout, int percent)
{
	int64_t volume = volume_bytes(layout->prefix);

	layout->slot_bytes = MAX(roundup(volume / FILLER_SLOTS, BLOCK), MIB);
	add_slots(layout, volume);
	for (int slot = 0; slot < layout->nr_slots; slot++)
		if (layout->places[slot] < volume / 100 * percent)
			layout->places[slot] = -1;
	release_slots(layout);
	sync();
	free(layout->places);
}

static void lay_out(struct layout *layout, int from_percent, int to_percent)
{
	int64_t volume = volume_bytes(layout->prefix);
	int64_t least = layout->largest + (layout->piece ? layout->largest + 2 * layout->piece : 0);
	const char *content = map_content(layout);
	int64_t share;

	layout->from = volume / 100 * from_percent;
	layout->to = volume / 100 * to_percent;
	share = (layout->to - layout->from) / MAX(2 * layout->count, LEAST_SLOTS);
	/* Where not all can have the room of the largest, the few large ones outgrow their slots. */
	if (!layout->piece && layout->nr_sizes > 1 && least * (layout->count + 1) > volume)
		least = 0;
	layout->slot_bytes = MAX(roundup(MAX(least, share), BLOCK), MIB);

	add_slots(layout, volume);
	for (int file = 0; file < layout->count; file++)
		take_slot(layout, file);
	release_slots(layout);
	for (int file = 0; file < layout->count; file++)
		write_file(layout, file, content);
	sync();
	free(layout->places);
}

int main(int argc, char **argv)
{
	struct layout layout = { .largest = 1 };
	int from_percent = 0, to_percent = 100, full_percent = 0;
	int option;

	while ((option = getopt(argc, argv, "df:t:p:s:F:")) != -1) {
		if (option == 'd')
			layout.directories = true;
		else if (option == 'f')
			from_percent = parse_number(optarg, 0, 99);
		else if (option == 't')
			to_percent = parse_number(optarg, 1, 100);
		else if (option == 'p')
			layout.piece = parse_number(optarg, BLOCK, INT_MAX) / BLOCK * BLOCK;
		else if (option == 's')
			layout.source = optarg;
		else if (option == 'F')
			full_percent = parse_number(optarg, 1, 100);
		else
			break;
	}
	layout.prefix = argv[optind];
	if (option == -1 && full_percent && argc - optind == 1) {
		fill(&layout, full_percent);
		return 0;
	}
	if (option != -1 || full_percent || argc - optind < 3 || from_percent >= to_percent) {
		fputs(usage, stderr);
		return 2;
	}
	layout.count = parse_number(argv[optind + 1], 1, 100000);
	layout.sizes = argv + optind + 2;
	layout.nr_sizes = argc - optind - 2;
	for (int file = 0; file < layout.count; file++)
		layout.largest = MAX(layout.largest, size_of(&layout, file));
	lay_out(&layout, from_percent, to_percent);
	return 0;
}
