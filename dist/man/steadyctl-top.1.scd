steadyctl-top(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-top - watch disks' cycles and their streams

# SYNOPSIS

*steadyctl top* [_OPTION_]... [_DISK_]

# DESCRIPTION

Shows a bar for each disk, which divides its time since the last frame, and over
at least a cycle, into streams, best effort and slack. Slack is here the time
that neither took. A disk with no slack is not full, because streams can take best
effort's time too, down to its share. A disk that guarantees nothing says why, in
place of a bar. *NAME* is where the disk is mounted, or else its model.

The streams follow. *RATE* is what is reserved, and *ACTUAL* is what the program has
really read or written, as a mean of the last 5 to 10 seconds, or since top began.
A program whose *ACTUAL* stays above its *RATE* has no guarantee for the difference.

A stream on several disks has one row, with the sum of its
misses and the least of its slack. A stream that has missed is yellow, and a
revoked one is red. A narrow terminal gets fewer columns. With _DISK_, only that
disk and its streams are shown.

If standard output is not a terminal, or is one that cannot be drawn on, frames are
printed as plain text: one, unless *--delay* or *--iterations* is given. The
first takes a cycle.

# OPTIONS

*-d*, *--delay* _DURATION_
	The time between frames. The default is *1s*.

*-n*, *--iterations* _NUMBER_
	End after so many frames.

*-s*, *--sort* _COLUMN_
	Sort the streams by *ACTUAL*, or by any of their columns in
	*steadyctl-status*(1). Names, identifiers and slack are sorted upward and
	amounts downward, with unknown values last. The default is *ID*.

*-r*, *--reverse*
	Sort the other way round.

# KEYS

*Up*, *Down*, *k*, *j*
	Scroll by a stream.

*PgUp*, *PgDn*, *b*, *Space*
	Scroll by a page.

*Home*, *End*, *g*, *G*
	Go to the first stream, or the last.

*<*, *>*, *Left*, *Right*
	Sort by another column.

*r*
	Reverse the order.

*Tab*
	Show the next disks, if not all fit.

*Ctrl-L*
	Draw the screen afresh.

*q*
	Quit.

# ENVIRONMENT

*NO_COLOR*
	If not empty, there is no colour.

*LC_ALL*, *LC_CTYPE*, *LANG*
	Outside a UTF-8 locale, bars and names are in ASCII.

# EXIT STATUS

A caller who may not open _/dev/steady_ sees the disks alone, and the status is 5.

# SEE ALSO

*steadyctl*(1), *steadyctl-status*(1), *steadyctl-why*(1), *steadyctl-metrics*(1)
