steadyctl-run(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-run - run a program with a stream for each of its media files

# SYNOPSIS

*steadyctl run --rate* _RATE_ [_OPTION_]... [*--*] _COMMAND_ [_ARGUMENT_]...

# DESCRIPTION

Runs the command, and reserves the rate for each large file that it or its
descendants have open or mapped on a steady disk. A stream ends when its file is
closed, or moves on to a recorder's next file. Nothing is loaded into the
program, so it may be linked statically.

Refusals, misses and revocations go to standard error, and the program goes on.
A refused file is tried again every few seconds. Signals are passed on. If the
command leaves processes behind, they are followed until they end.

Without root, a set-user-ID program cannot be followed.

# OPTIONS

*-r*, *--rate* _RATE_
	The rate of each file, or *auto* to take it from the file; see
	*steady-rules*(5).

*--fallback* _RATE_
	With *auto*: the rate until the file's own is known, if it cannot be known,
	and for files that are written.

*--min-size* _SIZE_
	Smaller files get no stream, unless they are being written and named like
	media. 4MB by default.

*--include* _GLOB_
	Only such files. It may be repeated.

*--direction* *read*|*write*|*both*
	Only files that are read, or written.

*--probation* _DURATION_
	Pass over files that are read for less long, as in a scan. None by default.

*--priority* _NUMBER_
	From -100 to 100; 0 by default. A disk that has become too slow sheds the
	lowest first, and the stream is reserved again once it fits. Above 0 it needs
	*CAP_SYS_NICE*.

# EXIT STATUS

That of the command; 126 if it cannot be run, and 127 if it is not found. Before
the command starts, those of *steadyctl*(1).

# EXAMPLES

```
steadyctl run --rate auto -- mpv film.mkv
steadyctl run --rate 8Mbit/s -- ffmpeg -i "$camera" -c copy -f segment %d.ts
```

# SEE ALSO

*steadyctl*(1), *steadyctl-attach*(1), *steady-rules*(5)
