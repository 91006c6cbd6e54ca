/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Files to play. Each word of a film is its own offset, so a reader can tell
 * whether it got the right data. The disk keeps that in the guest's memory, and
 * so there are few films. Blanks are all zeros and cost nothing.
 */
#ifndef RIG_FILMS_H
#define RIG_FILMS_H

#include "../../lib/pattern.h"
#include "disk.h"
#include "guest.h"

#define FILMS 3
#define FILM_BYTES (16 * MIB)
#define BLANKS 128
#define BLANK_BYTES (4 * MIB)
#define LONG_BLANKS 4
#define LONG_BLANK_BYTES (128 * MIB)

/* Runs layout(1) with @options, unless an earlier case has. Its files are named PREFIX0, ... */
void lay_out(const struct disk *disk, const char *options, const char *prefix, int count,
	     int64_t bytes);

/* The first call makes the files, with the drive's timing off: make it before anything plays. */
int open_film(const struct disk *disk, int number);
int open_blank(const struct disk *disk, int number);
int open_long_blank(const struct disk *disk, int number);
const char *film_path(const struct disk *disk, int number);

/* Writes the part of a film from @position on. Both numbers are multiples of 8. */
void write_film(int file, int64_t position, size_t bytes);

#endif
