steadyctl-enable(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-enable - make disks ready for streams

# SYNOPSIS

*steadyctl enable* [_OPTION_]... _DEVICE_|_MOUNT-POINT_...

# DESCRIPTION

Loads the module, selects steady on each disk, and loads the disk's stored
profile or measures one, which takes up to a minute and only reads. It keeps a
record of the disk's identity and settings, from which *steadyd*(8) enables it at
boot and whenever it is plugged in.

An operand stands for all the disks under it. It may be a disk, a partition, a
mount point of ext4, XFS, overlayfs or mergerfs, or a device of LVM, LUKS or md
(linear, raid0, raid1 and raid10), nested in any order. A spare of an array must
be named as well.

Parity RAID, thin volumes, snapshots, caches and other targets of device-mapper,
other file systems, zoned disks and loop devices are refused by name.

A failure leaves every disk as it was. Enabling a disk again is harmless, and is
the way to change its settings.

# OPTIONS

*-m*, *--measure*
	Measure even if a profile is stored. This is the way past a damaged one.

*-t*, *--temporary*
	Write no record, so that the change lasts only until the next boot.

# SETTINGS

Those that are not given stay as they are.

*--memory* _SIZE_
	The limit on the buffers of all disks, such as *128MB* or *2GiB*.

*--share* _PERCENT_
	The part of each cycle that is kept for other IO.

*--policy* *mean*|*conservative*
	The curve that admission reads.

*--cycle* _DURATION_
	Fix the cycle, and combine no streams.

*--adaptive*
	Let the cycle follow the load, as by default. With *--cycle*, start from that.

*--cycle-min* _DURATION_, *--cycle-max* _DURATION_
	The bounds of a cycle that follows the load.

*--loss* _DURATION_
	With such a cycle, the longest bound on loss of a write stream.

*--user-time* _PERCENT_, *--user-memory* _PERCENT_
	The part of the streams' disk time, and of the limit on buffers, that one user
	other than root may reserve. Each is 75 by default, and 100 is no limit.

*--user-streams* _COUNT_
	The most streams of such a user on each disk.

# FILES

_/var/lib/steady/_
	Profiles. *STEADY_STATE_DIR* names another directory.

_/var/lib/steady/enabled/_
	A record in JSON for each enabled disk. A disk without a serial number gets
	none, and a warning.

# EXIT STATUS

3 if running streams do not allow a setting, 4 for what cannot carry streams or a
missing module, 5 without root, 6 if other IO spoiled a measurement, and 7 for a
damaged profile.

# EXAMPLES

```
steadyctl enable /mnt/media
steadyctl enable --temporary --share 25 /dev/sdb /dev/sdc
```

# SEE ALSO

*steadyctl*(1), *steadyctl-check*(1), *steadyctl-disable*(1),
*steadyctl-profile*(1), *steadyd*(8)
