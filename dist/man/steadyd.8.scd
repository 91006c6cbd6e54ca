steadyd(8) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyd - look after the disks and rules of the steady IO scheduler

# SYNOPSIS

*steadyd*

# DESCRIPTION

steadyd sets disks up, gives streams to other programs' files according to
*steady-rules*(5), and logs each refusal, miss, revocation and end of a stream. It
keeps a history of those, from which *steadyctl-why*(1) answers. It runs as root in
the foreground, and needs no udevd.

Streams belong to the programs that have the files, so stopping or restarting
steadyd drops none. It learns of opens from fanotify after the fact, so no open
waits for it unless a rule has *on-refusal = fail*.

# DISKS

steadyd selects steady, with the stored settings, on each disk that
*steadyctl-enable*(1) has recorded. It does so once each time that the disk is
attached, so a restart undoes nobody's choice of scheduler. If the kernel refuses
a stored setting, steadyd logs that, and the disk goes on without its stored
settings.

It gives a curve to each disk that uses steady and has none, so writing *steady* to
_/sys/block/DISK/queue/scheduler_ is all that a disk needs. It loads the stored
profile, or measures and stores a new one if that is missing or damaged. Each
disk is measured in a process of its own. If *steadyctl* is measuring the same
disk, whichever comes second waits and takes the first one's result.

If other IO spoils a measurement, or the disk's adapter stays busy, steadyd tries
again after 10 s, and then waits twice as long each time, up to 15 minutes. After
any other failure, it tries again at the disk's next event.

It logs when an enabled disk stops being ready, for a cause that
*steadyctl-check*(1) lists, and when the disk is ready again. A disk that is being
set up has two minutes for that.

It also tells the module which disks each device of md or device-mapper lies on,
and does so again after every event of a block device or of md. A device that can
no longer carry streams loses that description.

# OPTIONS

*-h*, *--help*
	Show a summary.

*-V*, *--version*
	Show the version.

# LOG

Lines go to the journal, or else to standard error. A stall has one line, with its
length and its cause. A line names a disk by its mount points and its model too.

Each stream that ends has a line, whoever reserved it. The line has the file, the
length, the rate and whether that was a guess, the misses, the bytes that the program
took, and those of them that went beyond the rate. If more than 256 streams end in
one instant, the figures of some may be lost, and their lines say so.

Files that matched a rule and got no stream are counted by reason, program and rule.
The counts are logged once no such file has come for 10 seconds, or else each minute.

In 10 seconds, steadyd writes at most 2000 lines of ends, 500 notes and 20 lines of
each other kind, and then says how many it left out. In the journal, a line has
these fields, as far as they are known:

*STEADY_EVENT*
	*refusal*, *miss* or *revocation*; *failure* for an enabled disk that
	guarantees nothing; or *obstacle* for a disk that is absent or paused, or for
	something that kept a rule from working. A failure is an error, and the others
	are warnings.

	Below those in priority are *note*, for something else that may explain a
	stall; *end*; *running*, for a stream that goes on when steadyd stops; and
	*unserved*, for a count of files.

*STEADY_DISK*, *STEADY_DISK_ALIAS*, *STEADY_FILE*
	Where it happened. The alias is the disk's mount points and its model.

*STEADY_PID*, *STEADY_COMM*
	The program that the stream was for.

*STEADY_RULE*
	The rule, if one asked for the stream.

Each number or flag of a record in *steady-formats*(5) that describes a stream or a
count is a field too, as in *STEADY_MISSES*, *STEADY_EXCESS_BYTES* and *STEADY_GUESSED*.

# HISTORY

Those lines are also stored in _/var/lib/steady/history_, which needs no journald
and which only root can read. The history takes up to 500 lines of each kind in 10
seconds, and 2000 ends. It holds the last 8 to 16 MiB, which are some 15,000 to 30,000
streams. A thread writes it, so a busy disk holds nothing else up. It is not synced,
so a power cut may take its last half minute. To erase it, remove the directory.

# SIGNALS

*SIGHUP*
	Read the rules again, start over on every disk that is not set up, and ask
	mergerfs for its branches again.

*SIGTERM*, *SIGINT*
	Abandon any measurements, and exit with 0.

# THE SERVICE

_steadyd.service_ is of *Type=notify*, with a watchdog of 30 s. Reloading it sends
*SIGHUP*. The unit leaves the daemon only these capabilities:

*CAP_SYS_ADMIN*, *CAP_SYS_MODULE*
	To load curves, stacks and the module, and to use fanotify.

*CAP_SYS_PTRACE*, *CAP_DAC_READ_SEARCH*, *CAP_DAC_OVERRIDE*
	To reach other programs' open files. The daemon holds each process by a pidfd,
	and checks that the file it takes is the one that matched the rule.

*CAP_SETUID*, *CAP_SETGID*, *CAP_KILL*
	To run *steady-probe* as *nobody*, and to end it.

The daemon has no network, and its system calls are filtered. It can read block
devices, but not write to them. It can write to _/var/lib/steady_, _/run/steady_ and
_/sys/devices_. The other file systems that are mounted when it starts are
read-only to it, but none is hidden, because media may lie anywhere.

The service's status line counts the enabled disks that are ready, and says why one
is not. After each change the daemon starts _steady-check.service_, which runs
*steadyctl check*. That unit is thus in the failed state for as long as a disk has
failed, while the daemon goes on for the other disks.

# ENVIRONMENT

*STEADY_CHECK_UNIT*
	The unit to start when the readiness of a disk changes. By default there is none.

*STEADY_RULES*
	The file to read in place of _/etc/steady/rules.conf_.

*STEADY_STATE_DIR*
	The directory to use in place of _/var/lib/steady_.

# SEE ALSO

*steadyctl*(1), *steadyctl-rules*(1), *steadyctl-why*(1), *steady-rules*(5),
*steady-formats*(5)
