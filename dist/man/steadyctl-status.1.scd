steadyctl-status(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-status - show the disks that use steady, and their streams

# SYNOPSIS

*steadyctl* [*status*] [_OPTION_]... [_DISK_]

# DESCRIPTION

Prints a table of disks and a table of streams. A stream on a stacked device has
a row for each of its legs, which share a *FIRST-ID*. Anyone may list the disks.
Without *CAP_SYS_ADMIN*, only the caller's own streams are listed.

It warns on standard error of each enabled disk that is not ready, in the words of
*steadyctl-check*(1).

*steadyctl status --help* lists the headings of the columns.

# OPTIONS

*-d*, *--disks*
	Show only the disks.

*-s*, *--streams*
	Show only the streams.

*-o*, *--output* _LIST_
	Show these columns, by heading or JSON key. *+*_LIST_ adds to the usual
	ones. A table with none of them is left out.

*-O*, *--output-all*
	Show all columns.

*-b*, *--bytes*
	Show exact numbers, in the units that the JSON keys name.

*-n*, *--noheadings*
	Leave the headings out.

*-J*, *--json*
	Print an object with the arrays *disks* and *streams*, and all columns
	unless *--output* is given. An unknown value is *null*.

# JSON KEYS

A disk has *disk*, which is its name, and a key for each of its files in
*steady-sysfs*(5). A stream has these keys:

*id*, *disk*
	The stream's number and its disk.

*first_id*, *legs*
	The number of the stream's first leg, and how many disks it is on.

*state*
	*running*, or why the stream was revoked: *detached* if the disk changed
	scheduler or was removed, *bypassed* if the watchdog fired, *restacked* if its
	file system moved to other disks, or *shed*.

*kind*, *direct*, *tied*
	*read* or *write*, whether the file is open with *O_DIRECT*, and whether the
	stream lasts as long as the open file.

*viewing*
	Whether the stream follows a reader from one open of the file to the next.

*priority*
	When streams must be shed, the lowest go first.

*reserved_by*
	*constant*, *peak*, *statistical* or *schedule*.

*rate_bytes_per_second*, *mean_bytes_per_second*
	The rate or its peak, and the mean of a rate that varies.

*standing*, *readmissions*
	Whether a schedule is *admitted*, *paused* or *refused*, and how often it has
	gone through admission again.

*io_bytes*, *period_ns*
	The size of the stream's IO in each period, and the period.

*max_loss_ns*
	A write stream's bound on loss. It is *null* for a read stream.

*pid*, *uid*, *user*, *command*
	The process that the stream is for.

*inode*, *file*
	The file. Its name is known while that process has it open or mapped. The name of
	a viewing's file is always known, since steadyd or *steadyctl run* leaves it in
	_/run/steady/streams_. Another user than root leaves it in _/run/user/UID_, if
	that exists.

*used_bytes*, *excess_bytes*
	What the program has read or written, and the part of that which went beyond
	its rate and beyond what its buffer evens out. The excess is best effort. For a
	reader that is not a viewing, they count only how far it was seen to move
	without jumping, so they may fall short.

*reserved_ns*, *buffer_reserved_bytes*
	The disk time in each cycle, and the memory, that are reserved for the stream.

*position_bytes*, *ahead_bytes*, *buffer_bytes*
	The program's offset, the data that is ready beyond it, and the memory held.

*disk_bytes*, *disk_time_ns*
	What was read or written under the reservation, and the time that it took.

*slack_last_ns*, *slack_least_ns*
	How long before its deadline the last IO ended, and the least such time. They
	are *null* before the first deadline.

*cycles*, *misses*, *jumps*, *moves*
	Counts since admission. A move is a change to the next file.

# EXAMPLES

```
steadyctl --streams -o pid,rate,misses,file
steadyctl --json | jq '.disks[].slack_least_us'
```

# SEE ALSO

*steadyctl*(1), *steadyctl-top*(1), *steadyctl-metrics*(1), *steady-sysfs*(5)
