steadyctl-index(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-index - record the frames of a media file

# SYNOPSIS

*steadyctl index* [_OPTION_]... _FILE_

# DESCRIPTION

Records the track, time, offset and size of each frame, and whether it can be
decoded alone, and describes the file. It reads MP4, Matroska, MPEG-TS and other
containers through *steady-probe*. An index that is up to date is left as it is.

The index goes beside the file, as _FILE_*.steady-index*. If it cannot, it goes
into _/var/cache/steady/index_ for root, and _~/.cache/steady/index_ for others.
It is stale once the file's size or modification time has changed.

The rate *auto*, *steady-serve*(8) and *libsteady-media*(3) reserve an indexed
file's own schedule.

# OPTIONS

*-c*, *--cache* _DIRECTORY_
	Keep the index there.

*-f*, *--force*
	Make it anew.

*-J*, *--json*
	Print JSON.

*-u*, *--units*
	Print each unit, as CSV.

*-s*, *--schedule*
	Print the bytes of each second, as a schedule file.

# EXIT STATUS

2 if the file is empty or no media. One that is cut short is indexed as far as
it goes, with a warning. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steadyctl-import*(1)
