steadyctl-plan(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-plan - say how many streams fit on a disk

# SYNOPSIS

*steadyctl plan* [_OPTION_]... _STREAM_... _DISK_++
*steadyctl plan* [_OPTION_]... *--arrivals* _FILE_ _DISK_

# DESCRIPTION

Says how many streams fit on an empty disk and what limits them, or replays a
list of arrivals. It runs the module's own arithmetic on the disk's stored
profile, and needs neither root nor the module. It takes the disk's settings if
the disk uses steady, and otherwise the defaults, with a quarter of this machine's
memory. Running streams are not counted.

The module's own count also depends on just where the files lie, and on how many
streams are still filling their buffers when the next one asks.

# STREAMS

Each *--rate* or *--schedule* begins a kind of stream, and the options after it
describe that kind. Kinds with a count come first. The rest are dealt out in
turn until one is refused. A plan has up to 256 kinds.

*-r*, *--rate* _RATE_
	The rate, or its peak if it varies.

*-m*, *--mean* _RATE_
	The mean of a rate that varies.

*--statistical*
	Guarantee only the mean. The rest comes out of slack.

*-s*, *--schedule* _FILE_
	In place of a rate: the bytes that are read in each slot of time, as in
	*steady-schedule*(5).

*--slot* _DURATION_
	The length of a slot, if the schedule does not say.

*-w*, *--write*
	The streams record.

*-l*, *--max-loss* _DURATION_
	Their bound on loss.

*--direct*
	The streams use *O_DIRECT*.

*-n*, *--count* _NUMBER_
	There are exactly so many streams of this kind.

# HOW THE STREAMS ARRIVE

By default, streams arrive slowly enough for the cycle to adapt, and one that is
refused asks again once the cycle and the periods have come to rest. No stream
leaves, and no schedule moves on while the disk fills.

*-i*, *--interval* _DURATION_
	One stream arrives so often, at most an hour apart, until the first refusal.

*--from-start*
	All schedules are at their start. By default they are at random places, which
	are the same in each run.

*--seed* _NUMBER_
	Choose other random places.

*-a*, *--arrivals* _FILE_
	Replay the list in _FILE_, and run the cycles between its rows.

# LISTS OF ARRIVALS

```
time,rate,duration,kind,schedule
0,8Mbit/s,1h30m,,
5,500kB/s,,write,
30,,,,film.csv
```

A row needs a time, and a rate or a schedule. Without a header, the columns are
time, rate and duration. With a header they are found by these headings, and
other columns are ignored with a warning:

*time*, *start*, *arrival*
	When the stream asks, in seconds from any origin. A time may have a unit, as
	*90min* and *1:30:00* do, or take its heading's. Rows may be in any order.

*rate*, *peak*, *bitrate*
	Its rate, with a unit in the cell or in the heading, as in *rate [kB/s]*.

*duration*
	How long it stays. If this is empty, it stays to the end of its schedule, or
	for ever.

*mean*
	Its mean rate.

*kind*
	Any of *read*, *write*, *direct* and *statistical*, as in *direct write*.

*schedule*, *skip*
	A schedule file, found from the list's directory, and how far into the schedule
	the stream starts.

*max_loss*
	A write stream's bound on loss.

The file may be saved in any way that *steady-schedule*(5) allows. It has up to
100,000 arrivals and 1,024 different schedules.

A refused stream does not ask again. Streams that leave at some moment do so before
others arrive at that moment. The output has a row for each arrival, which shows
the disk just after it.

# THE DISK

*-p*, *--profile* _FILE_
	In place of _DISK_: what *steadyctl profile --json* printed.

*--bandwidth* _RATE_ *--access* _DURATION_
	In place of _DISK_: a disk on which each IO takes _DURATION_, at least 1 us, and
	then runs at _RATE_.

*--memory*, *--share*, *--policy*, *--loss*, *--cycle*, *--adaptive*, *--cycle-min*, *--cycle-max*
	Override the disk's settings, as in *steadyctl-enable*(1).

*--place* *spread*|*outer*|*inner*
	Files lie evenly over the disk, which is the default, or in its first or last
	tenth.

*--write-cache* *on*|*off*
	Whether a commit must flush the disk's cache. The default is what _DISK_ has.
	Without a disk it is *on*, unless the profile measured no flush.

*--busy*
	Other IO is always waiting, so streams are combined early for its sake.

# OUTPUT

*--summary*
	Leave the table out, or in JSON *kinds* and *arrivals*.

*-J*, *--json*
	Print one object, in which a value that does not apply is *null*.

The object always has these keys:

*admitted*
	How many streams were admitted.

*limit*
	The cause of the first refusal: *disk_time*, *memory*, *streams* or *loss_bound*.

*disk*
	The disk at the end. It has *adaptive*, *cycle_ns*, *streams*,
	*combined_streams*, *reserved_ns* out of *usable_ns* in each cycle,
	*buffer_reserved_bytes* out of *memory_limit_bytes*, *read_ahead_ns*, and the
	counts *combines*, *splits*, *stretches* and *shrinks*.

Without *--arrivals*, it also has:

*admitted_with_twice_the_memory*
	The result of the same plan with twice the memory limit.

*rate_fit_bytes_per_second*, *loss_fit_ns*
	The highest constant rate, and the tightest bound on loss, that the refused
	stream could have had.

*kinds*
	For each kind, the stream's description, *admitted*, *period_least_ns* and
	*period_most_ns*.

With *--arrivals*, it has instead:

*refused*, *most_streams*, *streams_at_first_refusal*
	How many streams were refused, how many ran at most, and how many ran at the
	first refusal.

*arrivals*
	For each arrival, *line*, *time_ns*, the stream's description, *refusal* and
	*period_ns*, and the disk's *streams*, *cycle_ns*, *reserved_ns* and
	*buffer_reserved_bytes*.

A stream's description is its *schedule*, and *kind*, *direct*, *reserved_by*,
*rate_bytes_per_second* and *mean_bytes_per_second* as in *steadyctl-status*(1).

# EXIT STATUS

3 if a kind falls short of its *--count*. Any other refusal is an answer, not a
failure.

# EXAMPLES

```
steadyctl plan -r 2MB/s -n 8 -r 4Mbit/s --write /dev/sdb
```

# SEE ALSO

*steadyctl*(1), *steadyctl-profile*(1)
