steadyctl-profile(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-profile - measure a disk, or load or show its profile

# SYNOPSIS

*steadyctl profile* [*--no-load*] [*--scratch* _FILE_] _DISK_++
*steadyctl profile --load* [*--file* _FILE_] _DISK_++
*steadyctl profile --show* {_DISK_ | *--file* _FILE_}

# DESCRIPTION

Measures what IO costs on a disk, stores that profile by the disk's identity,
loads the curve into the module, and prints it. No stream is admitted without a
curve. The disk must use steady. Loading prepares the queue as
*steadyctl-enable*(1) does. If the profile cannot be stored, the command warns and
still loads it.

A measurement takes up to a minute, needs a fairly quiet disk, and is safe on a
mounted one. Without *--scratch* it only reads.

# OPTIONS

*-s*, *--scratch* _FILE_
	Measure writes too, in _FILE_: a new file on _DISK_, which is then removed.

*--no-load*
	Only measure and store. This needs neither the module nor steady selected.

*--load*
	Load the stored profile, and do not measure.

*--show*
	Print the stored profile, and change nothing.

*-f*, *--file* _FILE_
	With *--load* or *--show*, take _FILE_ in place of the stored profile. It is not
	stored. It must come from a disk of the same size, and there is a warning if
	that was another disk.

*-J*, *--json*
	Print the profile as it is stored; see *steady-formats*(5).

*-S*, *--svg*
	Print plots of throughput by IO size, of throughput across the disk, and of
	seek time by distance. Solid lines are means, and dashed lines the slowest IO.

*-q*, *--quiet*
	Print neither progress nor the profile.

# METHOD

The profiler opens the disk read-only with *O_DIRECT*, and times one read at a
time. In 9 zones from the start of the disk to its end, it finds the minimum and
mean throughput of reads of 4 KiB to 16 MiB, each after a short seek. It also
times seeks of up to 9 distances.

So that the drive's cache never answers, it walks each zone backwards with random
gaps. It reads no place twice, unless the disk is under 24 GiB or retries use up
the zone.

Rotation makes single reads noisy, but zones differ only in what a byte costs. So
the profiler pools the samples of each size over all zones, unless one zone's
samples clearly differ. It repeats a read that was much slower than similar ones,
but only a few times: a disk that falters often keeps its slow reads in the curve.

It notices other IO from the disk's counters, and repeats a read that did not have
the disk to itself. If other IO leaves it too few clean reads, the measurement
fails, and nothing is stored or loaded. No read starts after 48 s, so
on a slow disk it takes fewer samples, then fewer sizes, and then fewer zones.

## Writes

The scratch file is unlinked at once, so that nothing is left however the command
ends. It takes 128 MiB, or an eighth of a disk under 1 GiB, and half of that must
be in one piece. The profiler fills it with random data, so that no metadata is
timed, and then times direct writes of each size and the cache flush. It stores
what a write takes beyond a read. A disk that cannot write 40 MiB and each size
twice within 16 s fails the measurement.

A later measurement without *--scratch* replaces the whole profile, including the
writes.

# LIMITS

- The disk must have at least 64 MiB, and _queue/iostats_ must be on.
- A read error fails the measurement. A read that the drive never answers holds the
  profiler until the kernel's own timeout.
- IO that the kernel does not count, such as SMART commands or the IO of another
  host, looks like a disk that falters.

# EXIT STATUS

6 if other IO spoiled the measurement, and 7 if the profile is damaged or of a
disk of another size. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steadyctl-enable*(1), *steadyctl-plan*(1)
