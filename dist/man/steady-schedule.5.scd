steady-schedule(5) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-schedule - the bytes that a stream reads in each slot of time

# DESCRIPTION

A schedule file lists the bytes that a stream reads in each slot of time, from
the start of its media file. *steadyctl-cat*(1), *steadyctl-plan*(1) and
*steady_load_schedule*(3) read such files, and *steadyctl-index*(1) prints them.

The file is plain text or CSV, and each row is a slot. These three files are the
same schedule:

```
slot = 500ms      0    100000      time_ms,type,size_bits
100000            0.5   20000      0,I,800000
20000             1     35000      500,B,160000
35000                              1000,P,280000
```

One number in a row
	The number is the slot's bytes. The length of a slot comes from a line such as
	*slot = 40ms* above the rows, or from the option *--slot*.

Two numbers in a row
	They are the time in seconds and the bytes. The length of a slot is the mean
	step of the times.

A header
	The columns are found by their headings, in any order. Others are ignored.

If the length of a slot is given twice, the two must agree within 1%. A line
*version = 1* may stand above the rows, and any other version is refused.

The schedule must cover all that is read, so include the bytes of the sound.
*steadyctl cat* warns if the schedule's sum is over 5% from the file's size.

# COLUMNS

The size
	Its heading begins with *bytes*, *size*, *pkt_size* or *bits*. It is in
	bytes, or in bits if the heading says so, as *Size [bit]* does.

The time
	Its heading begins with *time*, *seconds*, *timestamp*, *start*, *dts_time*
	or *pts_time*. It is in seconds, or in the heading's unit, as in *time_ms*. A
	cell may have a unit of its own, as in *40ms*, or be written as *0:01:30.5*.

Times must be evenly spaced, to within half a slot or 0.1 s, whichever is less.
Video frames may be listed in the order of decoding, so a row may be out of place
by up to 32 rows and less than a second. The sizes keep the order of the file.

# HOW THE FILE MAY BE SAVED

These rules also hold for the lists of arrivals of *steadyctl-plan*(1).

Encoding
	UTF-8, with or without a byte-order mark. Lines may end in LF, CRLF or CR.

Separators
	Commas, semicolons, tabs, vertical bars or spaces. A cell may be in double
	quotes, but may not span lines.

What is skipped
	Blank lines, empty rows, comments that begin with \#, and a title above a header.

The header
	It may be in any letter case. It may be the last comment above the rows, if it
	has a heading for each cell and names the time.

Numbers
	As in *1500* or *1.5e3*, and *1,5* where commas do not separate the cells.
	There may be no thousands separators. A number that could be read in two
	ways, such as a size of *1.500*, is refused with its line and the cure.

# LIMITS

A schedule has at most 36 hours and 8,388,608 slots. A slot is from 1 ms to 1
hour long, at a rate of up to 100 GB/s. The file has at most 512 MiB, in lines of
up to 4096 bytes and 256 cells. Reading stops at the first line past a limit. In
memory, a schedule takes 8 bytes for each slot.

# EXAMPLES

For a file with one video track at a constant frame rate, ffprobe can make a
schedule too:

```
echo time,bytes >film.csv
ffprobe -v error -select_streams v:0 -of csv=p=0 \\
    -show_entries packet=pts_time,size film.mp4 >>film.csv
```

# SEE ALSO

*steady*(7), *steadyctl-cat*(1), *steady_reserve_schedule*(3)
