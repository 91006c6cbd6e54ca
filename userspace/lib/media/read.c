// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Reading a title's files.
 */
#include <errno.h>
#include <unistd.h>

#include "lib/media/index.h"

int steady_index_fetch(const struct steady_index *index, int fd, const struct steady_unit *unit,
		       uint8_t *data)
{
	const struct transport transport = { fd, index->packet_bytes, index->tracks[unit->track].id,
					     unit->offset + unit->span };
	struct transport_spot start = { unit->offset, unit->lead }, end;
	ssize_t got;

	if (unit->flags & STEADY_UNIT_LOST)
		return -ENODATA;
	if (!index->packet_bytes)
		return steady_read_fully(fd, data, unit->size, unit->stored_offset);

	got = steady_transport_read(&transport, &start, data, unit->size, &end);
	if (got < 0)
		return got;
	return got == unit->size ? 0 : -ESTALE;
}

static int load(int fd, const struct stat *media, bool is_own, struct steady_index **index)
{
	int ret = steady_index_read(fd, index);

	if (ret)
		return ret == -ENODATA && !is_own ? -EBADMSG : ret;
	if (is_own != !!(*index)->nr_fragments)
		ret = is_own ? -ENODATA : -EBADMSG;
	else if (!steady_index_is_of(*index, media))
		ret = is_own ? -EBADMSG : -ESTALE;

	if (ret) {
		steady_index_free(*index);
		*index = NULL;
	}
	return ret;
}

/* The error is that of the first index that is there. */
int steady_index_find(const struct index_home *home, struct steady_index **index)
{
	int first = -ENODATA, ret;
	struct stat media;

	*index = NULL;
	if (fstat(home->fd, &media))
		return -errno;

	for (enum sidecar_place place = 0; place < SIDECAR_PLACES; place++) {
		const int fd = steady_sidecar_open(home, place);

		if (fd < 0)
			continue;
		ret = load(fd, &media, false, index);
		close(fd);
		if (!ret)
			return 0;
		first = first == -ENODATA ? ret : first;
	}

	ret = load(home->fd, &media, true, index);
	return ret == -ENODATA ? first : ret;
}
