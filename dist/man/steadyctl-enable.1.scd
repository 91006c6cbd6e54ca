steadyctl-enable(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-enable - make disks ready for streams

# SYNOPSIS

*steadyctl enable* [_OPTION_]... _DEVICE_|_MOUNT-POINT_...

# DESCRIPTION

Makes the disks under each operand ready for streams, in these steps:

. It loads the module, if need be.
. It takes each disk's stored profile, or measures and stores one as
  *steadyctl-profile*(1) does.
. It selects steady, writes the settings that are given, raises _queue/nr_requests_
  to 1024 (or to 256 if the kernel refuses that), and loads the curve. It lowers
  _queue/max_sectors_kb_ to 1280, since a stream may have to wait for the whole of
  another program's request. A read-ahead of two such requests is lowered with it.
. It tells the module how every stacked device on these disks lies on them.
. It writes a record of each disk, from which *steadyd*(8) enables the disk at boot
  and whenever it is plugged in.

A failure or a signal leaves every disk and record as it was, except that a disk
which already used steady keeps a new curve. Enabling a disk again is harmless,
and is the way to change its settings.

While the kernel is changing another disk of the same adapter, it waits for up to
5 s, and then exits with 3. It warns of a USB disk that reports no write cache, and
of disks that share a port; see *steadyctl-check*(1).

# OPERANDS

An operand stands for all the disks under it. Layers may be nested in any order,
up to 16 deep, in up to 4096 pieces on 64 disks.

A disk or a partition
	The disk.

A mount point of ext4 or XFS
	Its device. Any other directory is refused, so that a forgotten *mount*(8)
	cannot come to mean the system's disk.

A mount point of overlayfs or mergerfs
	All of its layers or branches. Their paths must be absolute and visible, so
	name a container's mount on the host.

A device of device-mapper
	The devices in its table. The targets linear, striped, crypt and mirror are
	accepted, and raid at the levels 0, 1 and 10. That covers LVM, *pvmove*(8) and
	LUKS. While a device whose dm-crypt queues its writes is enabled, it may have
	only a twentieth of the machine's dirty pages, because bulk writes would
	otherwise occupy the threads that also decrypt.

An array of md
	Its working members, but not its spares. The levels linear, 0, 1 and 10 are
	accepted, the last with the near, offset and far layouts.

These are refused by name:

- btrfs, ZFS, network file systems, FUSE other than mergerfs, and all other file
  systems;
- RAID 4, 5 and 6, and any array while it is being reshaped;
- thin volumes, snapshots and their origins, caches, multipath, integrity and all
  other targets of device-mapper;
- zoned disks, loop devices, and devices that cannot have an IO scheduler.

# OPTIONS

*-m*, *--measure*
	Measure even if a profile is stored. Use this to replace a damaged profile.

*-t*, *--temporary*
	Write no record, so that the change lasts only until the next boot.

# SETTINGS

Each option writes a file that *steady-sysfs*(5) describes, with its range and its
default. Settings that are not given stay as they are. If running streams do not
allow one setting, none is changed.

*--memory* _SIZE_
	The limit on the buffers of all disks (*memory_limit_bytes*).

*--share* _PERCENT_
	The part of each cycle that is kept for other IO (*best_effort_percent*).

*--policy* *mean*|*conservative*
	The speed that admission assumes (*policy*).

*--cycle* _DURATION_
	Fix the cycle at this length, and combine no streams (*cycle_ms*).

*--adaptive*
	Let the cycle follow the load again (*adaptive*). Together with this option,
	*--cycle* gives the cycle of a lightly loaded disk.

*--cycle-min* _DURATION_, *--cycle-max* _DURATION_
	The bounds of a cycle that follows the load (*cycle_min_ms*, *cycle_max_ms*).

*--loss* _DURATION_
	The default bound on loss, while the cycle follows the load (*loss_ms*).

*--user-time* _PERCENT_, *--user-memory* _PERCENT_, *--user-streams* _COUNT_
	The most that one user other than root may reserve (*user_time_percent*,
	*user_memory_percent*, *user_streams*).

This command, *steadyctl status* and the daemon warn of a disk whose *admission* is
off.

# FILES

_/var/lib/steady/_
	Profiles. *STEADY_STATE_DIR* names another directory.

_/var/lib/steady/enabled/_
	A record for each enabled disk; see *steady-formats*(5). A disk with neither a
	WWID nor a serial number gets no record, and a warning.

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
