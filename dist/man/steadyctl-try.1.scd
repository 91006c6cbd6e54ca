steadyctl-try(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-try - compare stalls with and without steady on your own disk and files

# SYNOPSIS

*steadyctl try* [_OPTION_]... _PATH_

# DESCRIPTION

Plays the files at or below _PATH_ beside other readers, and prints how often they
stalled and how many streams fit. It needs root, and takes about two minutes. The
disk need not be enabled, and may be under LVM, LUKS or RAID.

Disks that have no stored profile are measured first, all at once, which needs them
to be fairly quiet. Three rounds follow:

. The players run under the disk's own scheduler and settings. A disk that uses
  steady gets the scheduler that it had before.
. The same players read the same parts of the files under steady, each with a stream.
. More players come for one _DURATION_, for as long as steady admits them. Then all
  of them play for another.

A player asks for a tenth of a second's data at a time, one second before that is
due. When a piece is late, its film stands still. In every round, copies read files
in order and scans read 64 KiB at random places, all as fast as they can and with
*O_DIRECT*. Nothing writes, so a trial says nothing about recording.

# THE FILES

The trial picks up to 256 files at random, from the file system of _PATH_ alone. It
looks for 5 s, or for up to a minute if it has too few. A file may hold anything,
but it must have no holes, and must allow *O_DIRECT*.

Each player needs a part of a file to itself, with data for two durations and 8 s
more. That is 116 MiB by default. One large file serves many players, but files that
lie all over the disk make a truer test. Each part is dropped from the page cache
before it is played, and one that another program keeps in memory is passed over.

For a mergerfs pool or an overlay of several directories, name one of those.

# WHAT IT CHANGES

It writes nothing to the disk, changes no time of access, and stores no profile. It
loads the module, which stays loaded.

Other programs find the disk slow while the trial runs. They get no stream in the
first round, and may be refused one in the last, whose buffers can take as much
memory as steady's limit allows. The trial does not start while a disk has streams.
A running *steadyd*(8) logs the trial's streams as it does any others.

At the end, each disk has its scheduler, that scheduler's settings and the queue's
settings again. A disk that used steady gets its stored profile, which it therefore
must have, and its counters start afresh.

That holds after an error or a signal too. If the command is killed or crashes, a
second process named *steady-guardian* restores the disks. If both are killed at
once, run *steadyctl-disable*(1) or *steadyctl-enable*(1), or reboot.

# OPTIONS

*-r*, *--rate* _RATE_
	The rate of each player. The default is 20Mbit/s.

*-n*, *--players* _NUMBER_
	The players in the first two rounds, from 1 to 1000. The default is 8, or a
	quarter of what fits if that is less.

*-d*, *--duration* _DURATION_
	The length of each of those rounds, from 2s to 10min. The default is 20s. The
	last round takes twice as long.

*--copies* _NUMBER_
	From 0 to 64, and 2 by default.

*--scans* _NUMBER_
	From 0 to 256, and 16 by default.

*-J*, *--json*
	Print the summary as JSON.

# THE SUMMARY

The summary can be shared. It has the kernel's release, the size of memory, the
disks' models and speeds, and the kinds of file system and layers. It has no name of
a file, a volume or the machine, and no serial number. Messages and progress go to
standard error.

Its table has a row for each round, with these columns and JSON keys:

*SCHEDULER* (*scheduler*), *PLAYERS* (*players*)
	A player that steady refused does not play, and is counted in *refused*.

*STALLED* (*stalled*), *STALLS* (*stalls*)
	The players that stalled, and their stalls. Late pieces that are less than a
	second apart count as one stall.

*FROZEN* (*frozen_ms*)
	How long their films stood still, added up.

*START* (*slowest_start_ms*)
	The longest wait for a first piece, with the reservation.

*COPIES* (*copy_bytes_per_second*), *SCANS/S* (*scans_per_second*)
	What the other readers got while all players ran.

In JSON these rows are *rounds*, whose *round* is *without*, *with* or *full*. They also
have the module's counts *misses* and *revoked*, the players' *played_bytes*, and the
disks' own count *disk_read_bytes*. The other keys are these:

*version*, *kernel*, *architecture*, *memory_bytes*
	The machine.

*file_system*, *layers*, *read_ahead_bytes*
	The volume. Its layers are listed from the top.

*disks*
	Each has *model*, *capacity_bytes*, *rotational*, the *scheduler* of the first
	round, and whether it was *measured* now. Its profile gives
	*outer_bytes_per_second*, *inner_bytes_per_second* and *longest_seek_us*.

*files*, *file_bytes*, *spread_percent*
	The files that were picked, and the part of the device between their first byte
	and their last.

*bytes_per_second*, *duration_ms*, *copies*, *scans*
	The load.

*fit*, *limit*, *refusal*
	The streams of the last round, and what ended their number. With the limit
	*disk*, steady had no more room, for the reason in *refusal*. With *files*,
	*players* or *duration*, the trial ran out of those, and more streams may fit.

*planned*
	How many fit by the disk's profile, as in *steadyctl-plan*(1). It is *null* for
	several disks, and for 1000 streams or more.

# EXIT STATUS

0 if no player stalled or lost its stream under steady, and 8, with the summary, if
one did. Without a summary, it is one of these:

*1*
	A read failed, or a setting could not be restored.

*2*
	The usage is wrong, or the files are too few or too small.

*3*
	A disk has streams, or not even one stream of the rate would fit.

*4*
	The storage cannot carry streams, the module cannot be loaded, or a disk that
	uses steady is not ready.

*5*
	The caller is not root.

*6*
	Other IO spoiled the measurement, or another program changed the scheduler or
	the files.

# EXAMPLES

```
sudo steadyctl try /srv/media
sudo steadyctl try --rate 8Mbit/s --players 20 --json /srv/media >trial.json
```

# SEE ALSO

*steadyctl*(1), *steadyctl-enable*(1), *steadyctl-plan*(1), *steadyctl-profile*(1)
