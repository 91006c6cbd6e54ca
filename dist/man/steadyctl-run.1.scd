steadyctl-run(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-run - run a program with a stream for each of its media files

# SYNOPSIS

*steadyctl run --rate* _RATE_ [_OPTION_]... [*--*] _COMMAND_ [_ARGUMENT_]...

# DESCRIPTION

Runs the command, and reserves the rate for each large file that it or its
descendants use on a steady disk. A process that reserves by itself is left alone.

A reader's stream follows its viewing across opens, processes and numbered files,
as under a rule; see *steady-rules*(5). It ends when the viewing is idle, or with
the command.

Files that are written, mapped or read with *O_DIRECT* are found in _/proc_, several
times a second, and borrowed with *pidfd_getfd*(2). Such a stream lasts until the
program has closed and unmapped its file. A recorder that opens its next file within
0.5 s of closing the last keeps its stream, even on a full disk.

Refusals, misses and revocations go to standard error, and the program goes on.
A refused file is tried again every few seconds. Signals are passed on. If the
command leaves processes behind, they are followed until they end.

Without root, a set-user-ID program cannot be followed.

# OPTIONS

*-r*, *--rate* _RATE_
	The rate of each file, or *auto* to take it from the file; see
	*steady-rules*(5).

*--fallback* _RATE_
	With *auto*, the rate to use until the file's own is known, if it cannot be
	known, and for files that are written.

*--min-size* _SIZE_
	Smaller files get no stream, unless they are part of a series, or are being
	written and named like media. 4MB by default.

*--include* _GLOB_
	Reserve only for files that match. The option may be repeated.

*--direction* *read*|*write*|*both*
	Reserve only for files that are read, or only for those that are written.

*--probation* _DURATION_
	Pass over files that are read for less than this time, as in a library scan.
	By default there is no probation.

*--priority* _NUMBER_
	From -100 to 100, and 0 by default. When streams must be shed, the lowest go
	first. A shed stream is reserved again once it fits. A priority above 0 needs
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
