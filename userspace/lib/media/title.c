// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The calls of steady-media.h.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/media/index.h"

struct steady_title {
	struct steady_index *index;
	int fd;
	int stream;
	/* Where it last sought. */
	uint64_t offset;
};

static int open_media(struct steady_title *title, const char *path, const char *cache)
{
	struct stat status;

	title->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	if (title->fd < 0 || fstat(title->fd, &status))
		return -errno;
	if (!S_ISREG(status.st_mode))
		return S_ISDIR(status.st_mode) ? -EISDIR : -ESPIPE;
	return steady_index_find(&(struct index_home){ title->fd, path, cache }, &title->index);
}

int steady_title_open(const char *path, const char *cache, struct steady_title **title)
{
	int ret;

	*title = calloc(1, sizeof(**title));
	if (!*title)
		return -ENOMEM;

	(*title)->stream = -1;
	ret = open_media(*title, path, cache);
	if (ret) {
		steady_title_close(*title);
		*title = NULL;
	}
	return ret;
}

void steady_title_close(struct steady_title *title)
{
	if (!title)
		return;
	if (title->stream >= 0)
		close(title->stream);
	if (title->fd >= 0)
		close(title->fd);
	steady_index_free(title->index);
	free(title);
}

const struct steady_summary *steady_title_summary(const struct steady_title *title)
{
	return &title->index->summary;
}

const struct steady_media_track *steady_title_track(const struct steady_title *title,
						    uint32_t track)
{
	return track < title->index->summary.tracks ? &title->index->tracks[track] : NULL;
}

size_t steady_title_units(const struct steady_title *title, uint64_t first,
			  struct steady_unit *units, size_t count)
{
	return steady_index_units(title->index, first, units, count);
}

/* Whether one read can fetch both. */
static bool continues(const struct steady_index *index, const struct steady_unit *run,
		      const struct steady_unit *unit)
{
	return !index->packet_bytes && !((run->flags | unit->flags) & STEADY_UNIT_LOST) &&
	       run->stored_offset + run->size == unit->stored_offset &&
	       run->size < INDEX_UNIT_BYTES_MAX;
}

ssize_t steady_title_read(const struct steady_title *title, uint64_t first, size_t count,
			  uint8_t *data, size_t size)
{
	const struct steady_index *index = title->index;
	struct index_walk walk = { .index = index, .number = first };
	struct steady_unit run = { 0 };
	size_t done = 0;
	int ret = 0;

	if (first > index->summary.units || count > index->summary.units - first)
		return -ERANGE;

	while (!ret && count--) {
		const struct steady_unit *unit = steady_index_next(&walk);

		if (unit->size > size - done - run.size)
			return -ENOBUFS;
		if (continues(index, &run, unit)) {
			run.size += unit->size;
			continue;
		}
		ret = steady_index_fetch(index, title->fd, &run, data + done);
		done += run.size;
		run = *unit;
	}
	ret = ret ?: steady_index_fetch(index, title->fd, &run, data + done);
	return ret ?: (ssize_t)(done + run.size);
}

int steady_title_reserve(struct steady_title *title)
{
	const struct steady_slots *slots = &title->index->summary.schedule;
	struct steady_reserve request = {
		.fd = title->fd,
		.flags = STEADY_RESERVE_OFFSET,
		.offset = title->offset,
		.schedule = (uintptr_t)slots->bytes,
		.slot_ns = slots->slot_ns,
		.slots = slots->count,
	};

	if (title->index->nr_fragments)
		return -EOPNOTSUPP;
	if (title->stream < 0)
		title->stream = steady_request(&request, sizeof(request));
	return title->stream;
}

static int64_t seek(struct steady_title *title, int64_t number)
{
	struct steady_unit unit;
	int ret;

	if (number < 0)
		return number;
	steady_index_units(title->index, number, &unit, 1);
	ret = title->stream < 0 ? 0 : steady_seek(title->stream, unit.offset);
	if (ret)
		return ret;
	title->offset = unit.offset;
	return number;
}

int64_t steady_title_seek_unit(struct steady_title *title, uint64_t number)
{
	return seek(title, steady_index_key_by_unit(title->index, number));
}

int64_t steady_title_seek_time(struct steady_title *title, int64_t time_ns)
{
	return seek(title, steady_index_key_by_time(title->index, time_ns));
}
