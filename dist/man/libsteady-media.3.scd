libsteady-media(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

libsteady-media, steady_title_open, steady_title_close, steady_title_summary, steady_title_track, steady_title_units, steady_title_read, steady_title_reserve, steady_title_seek_unit, steady_title_seek_time - read a media file by frame

# SYNOPSIS

```
#include <steady-media.h>

int steady_title_open(const char *path, const char *cache,
        struct steady_title **title);
void steady_title_close(struct steady_title *title);

const struct steady_summary *steady_title_summary(
        const struct steady_title *title);
const struct steady_media_track *steady_title_track(
        const struct steady_title *title, uint32_t track);
size_t steady_title_units(const struct steady_title *title,
        uint64_t first, struct steady_unit *units, size_t count);

ssize_t steady_title_read(const struct steady_title *title,
        uint64_t first, size_t count, uint8_t *data, size_t size);

int steady_title_reserve(struct steady_title *title);
int64_t steady_title_seek_unit(struct steady_title *title, uint64_t number);
int64_t steady_title_seek_time(struct steady_title *title, int64_t time_ns);
```

Link with *pkg-config --libs libsteady-media*.

# DESCRIPTION

A unit is a frame of video or sound, or a subtitle. Units are numbered from 0
over all tracks, in the order in which a player reads them.

*steady_title_open*() opens a file with the index that *steadyctl-index*(1) has
made. _cache_ is a directory in which to look too, or NULL.

*steady_title_summary*() and *steady_title_track*() describe the title and one
of its tracks. *steady_title_units*() describes up to _count_ units, and returns
how many. *steady_title_read*() reads a run of units end to end, and returns
their bytes. These four are thread-safe.

*steady_title_reserve*() reserves the title's schedule until it is closed, and
returns the stream's descriptor.

The seeks return the number of the last key unit that is not after the place
asked for, and move the reservation there.

# ERRORS

A failure is a negated error number.

*-ENODATA*
	There is no index, or the container does not hold a unit as it is decoded.

*-ESTALE*, *-EBADMSG*, *-EPROTONOSUPPORT*
	The index is stale, damaged, or of a later version.

*-ERANGE*, *-ENOBUFS*
	The place is beyond the end, or the units do not fit in _size_.

*-EBUSY*
	The disk has no room.

*-EOPNOTSUPP*
	This library can read a layered title, but cannot reserve for one.

# SEE ALSO

*libsteady*(3), *steadyctl-index*(1)
