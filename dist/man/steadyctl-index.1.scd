steadyctl-index(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-index - record the frames of a media file

# SYNOPSIS

*steadyctl index* [_OPTION_]... _FILE_

# DESCRIPTION

Reads the whole file once, in the sandboxed *steady-probe*, and describes it. The
index records each unit, which is a frame of video or sound or a subtitle: its
track, time, offset and size, whether it can be decoded alone, and whether others
refer to it. That takes 4 to 8 bytes for each unit. MP4, Matroska and MPEG-TS are
tested, and other containers that libavformat knows may work too.

The rate *auto*, *steady-serve*(8) and *libsteady-media*(3) reserve an indexed
file's own schedule. They look for the index in these places, in order, and this
command writes it to the first place that can take it:

. beside the file, as _FILE_*.steady-index*;
. the cache that is named, or else _~/.cache/steady/index_;
. _/var/cache/steady/index_, which is root's cache.

In a cache, an index is named after the file's inode, so it follows a rename.
Nothing removes the index of a deleted file.

An index is stale once the file's size or modification time differs. *cp -p* and
*rsync -a* keep both. A stale or damaged index is never used, and this command
replaces it. An index that is up to date is left as it is.

# OPTIONS

*-c*, *--cache* _DIRECTORY_
	Keep the index there.

*-f*, *--force*
	Make the index anew, even if it is up to date.

*-J*, *--json*
	Print an object with *file*, *container*, *bytes*, *duration_ns*, *cut_short*,
	*units*, *mean_rate*, *peak_rate*, *index_bytes* and *tracks*. If an index was
	written, *index* is its path.

*-u*, *--units*
	Print each unit, as CSV.

*-s*, *--schedule*
	Print the bytes of each second, as in *steady-schedule*(5).

# LIMITS

- A file that is cut short is indexed as far as its whole frames go, with a warning.
- In a transport stream whose clock is reset, the indexed times go on rising.
- In Matroska with compressed frames, the schedule is right, but the units cannot
  be read one by one.
- Of an MP4's edit list, only the start of the first edit is applied.
- A file with over 2^25 units is refused. Tracks beyond the 128th, and units of
  over 128 MiB, are left out.

# EXIT STATUS

2 if the file is empty, is not media, or is an MP4 that has lost its table.
*steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steadyctl-import*(1), *steady-formats*(5)
