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
profile and its settings, and needs neither root nor the module.

# STREAMS

Each *--rate* or *--schedule* begins a kind of stream, and the options after it
describe that kind. Kinds with a count come first. The rest are dealt out in
turn until one is refused.

*-r*, *--rate* _RATE_
	The rate, or its peak if it varies.

*-m*, *--mean* _RATE_
	The mean of a rate that varies.

*--statistical*
	Guarantee only the mean. The rest comes out of slack.

*-s*, *--schedule* _FILE_
	In place of a rate: the bytes that are read in each slot of time, as text or
	CSV. A row has the bytes, or the time and the bytes.

*--slot* _DURATION_
	The length of a slot, if the schedule does not say.

*-w*, *--write*
	It records.

*-l*, *--max-loss* _DURATION_
	Its bound on loss.

*--direct*
	It has buffers of its own, and uses *O_DIRECT*.

*-n*, *--count* _NUMBER_
	There are just so many.

# HOW THEY COME

By default, they come slowly enough for the cycle to adapt.

*-i*, *--interval* _DURATION_
	One so often, until the first refusal.

*--from-start*
	Schedules are all at their start, and not at random places.

*--seed* _NUMBER_
	Other random places.

*-a*, *--arrivals* _FILE_
	As listed, in text or CSV. The columns are *time*, *rate* and *duration*;
	under a header also *mean*, *kind*, *schedule*, *skip* and *max_loss*.

# THE DISK

*-p*, *--profile* _FILE_
	In place of _DISK_: what *steadyctl profile --json* printed.

*--bandwidth* _RATE_ *--access* _DURATION_
	In place of _DISK_: one on which each IO takes _DURATION_, and then runs at
	_RATE_.

*--memory*, *--share*, *--policy*, *--loss*
	Settings, as in *steadyctl-enable*(1).

*--cycle*, *--adaptive*, *--cycle-min*, *--cycle-max*
	Likewise.

*--place* *spread*|*outer*|*inner*
	Files lie evenly over the disk, or in its first or last tenth.

*--write-cache* *on*|*off*
	Whether a commit must flush the disk's cache.

*--busy*
	Other IO is always waiting.

# OUTPUT

*-J*, *--json*
	Print one object.

*--summary*
	Leave the table out.

# EXIT STATUS

3 if a kind falls short of its *--count*. Any other refusal is an answer, and no
failure.

# EXAMPLES

```
steadyctl plan -r 2MB/s -n 8 -r 4Mbit/s --write /dev/sdb
```

# SEE ALSO

*steadyctl*(1), *steadyctl-profile*(1)
