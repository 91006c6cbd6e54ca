steadyctl-disable(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-disable - give disks their previous schedulers back

# SYNOPSIS

*steadyctl disable* [_OPTION_]... _DEVICE_|_MOUNT-POINT_...

*steadyctl disable* [_OPTION_]... *--all*

# DESCRIPTION

Restores the scheduler and the queue settings that each disk had before steady,
which were noted in _/run/steady_, and removes the record that enables the disk at
boot. If steady was selected by hand, the disk gets mq-deadline, or *none* where
that is missing. The disk's profile stays, and so does the memory limit, which
all disks share.

An operand stands for all the disks under it, as in *steadyctl-enable*(1). Other
file systems on those disks lose their guarantee too. Under a device that
*enable* would refuse, this command takes all the disks that it finds.

# OPTIONS

*-a*, *--all*
	Disable every disk that uses steady, and remove the records of all other disks too.

*-f*, *--force*
	Revoke running streams. Their files go on as best effort.

*-t*, *--temporary*
	Keep the records, so that the disks are enabled again at the next boot.

# EXIT STATUS

3 if a stream is running on any of the disks and *--force* is not given; nothing
has changed then. 5 without root. A disk that does not use steady is no failure.

# SEE ALSO

*steadyctl*(1), *steadyctl-enable*(1), *steadyd*(8)
