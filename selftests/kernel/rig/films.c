// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "films.h"

#define MASTER "/tmp/film"

void write_film(int file, int64_t position, size_t bytes)
{
	uint64_t *words = aligned_buffer(bytes);

	fill_pattern(&(struct output){ .mark = 0 }, words, position, bytes);
	if (pwrite(file, words, bytes, position) != (ssize_t)bytes)
		err(1, "cannot write a film");
	free(words);
}

void lay_out(const struct disk *disk, const char *options, const char *prefix, int count,
	     int64_t bytes)
{
	if (exists(disk_path(disk, text("%s0", prefix))))
		return;
	drive_set(disk, "timing", 0);
	shell("layout %s %s %d %" PRId64, options, disk_path(disk, prefix), count, bytes);
	drive_set(disk, "timing", 1);
}

const char *film_path(const struct disk *disk, int number)
{
	if (!exists(MASTER)) {
		int master = must_open(MASTER, O_WRONLY | O_CREAT);

		for (size_t position = 0; position < FILM_BYTES; position += 64 * KIB)
			write_film(master, position, 64 * KIB);
		close(master);
	}
	lay_out(disk, "-s " MASTER, "film", FILMS, FILM_BYTES);
	return disk_path(disk, text("film%d", number));
}

int open_film(const struct disk *disk, int number)
{
	return must_open(film_path(disk, number), O_RDONLY);
}

int open_blank(const struct disk *disk, int number)
{
	lay_out(disk, "", "blank", BLANKS, BLANK_BYTES);
	return must_open(disk_path(disk, text("blank%d", number)), O_RDONLY);
}

int open_long_blank(const struct disk *disk, int number)
{
	lay_out(disk, "-t 20", "long", LONG_BLANKS, LONG_BLANK_BYTES);
	return must_open(disk_path(disk, text("long%d", number)), O_RDONLY);
}
