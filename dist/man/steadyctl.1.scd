steadyctl(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl - set up, use and watch disks with guaranteed-rate streams

# SYNOPSIS

*steadyctl* [_COMMAND_] [_OPTION_]...

# DESCRIPTION

steady is an IO scheduler that gives programs guaranteed-rate disk streams. A
program asks for a file at some rate. It is refused at once, or it does not
stall, whatever else uses the disk. All other IO keeps a share of each cycle.

Data goes to standard output, and messages to standard error. Whatever changes
a disk needs root. Reserving and listing streams needs access to _/dev/steady_,
which root and the group *steady* have.

# COMMANDS

*steadyctl-status*(1)
	Show disks and streams. This is the default.

*steadyctl-top*(1)
	Watch each disk's cycle and its streams.

*steadyctl-metrics*(1)
	Print counters for Prometheus.

*steadyctl-check*(1)
	Say whether a guarantee holds at a path, and what stands in the way.

*steadyctl-enable*(1)
	Make a disk ready for streams.

*steadyctl-disable*(1)
	Give a disk its previous scheduler back.

*steadyctl-profile*(1)
	Measure a disk, or load or show its profile.

*steadyctl-run*(1)
	Run a program, and reserve for the media files that it opens.

*steadyctl-attach*(1)
	Do the same for a process that is running.

*steadyctl-rules*(1)
	Check and show the daemon's rules.

*steadyctl-cat*(1)
	Play a file at a guaranteed rate.

*steadyctl-record*(1)
	Record standard input at a guaranteed rate.

*steadyctl-plan*(1)
	Say how many streams fit on a disk.

*steadyctl-index*(1)
	Record the frames of a media file, and so its schedule.

*steadyctl-import*(1), *steadyctl-export*(1)
	Copy a media file into contiguous space, or stripe it; and get it back.

*steadyctl-cluster*(1)
	Show a cluster, drain a node, or remove a striped title.

# OPTIONS

*-h*, *--help*
	List the commands. After a command, list its options.

*-V*, *--version*
	Show the version.

# VALUES

A value that could be read in two ways, such as *8M*, is refused with the
spellings that it could mean.

_DISK_
	A disk, one of its partitions, or a name under _/dev_.

_RATE_
	Bytes, as in *1.5MB/s* or *500KiB/s*, or bits, as in *8Mbit/s* or *320kbps*.
	From 1 B/s to 100 GB/s.

_DURATION_
	As in *250ms*, *90s*, *10min*, *1h30m* or *1:30:00*. From 1 ms to 366 days.

_SIZE_
	As in *128MB* or *2GiB*, or a number of bytes.

In the names of files and processes, control characters, direction marks and
invalid UTF-8 are written as *\\x*_NN_.

# EXIT STATUS

*0*
	Success.

*1*
	Any other failure, such as a missing file or an IO error.

*2*
	Wrong usage, or a malformed file.

*3*
	No room for the stream, or running streams are in the way.

*4*
	Not set up: no module, scheduler, curve or profile, or an unsupported file.

*5*
	Not permitted.

*6*
	Other IO spoiled the measurement.

*7*
	The profile is damaged, or of a disk of another size.

*8*
	The data was delivered, but some was late or had no reservation.

*9*
	A recording ran out of space. All that it took is safe.

*10*
	Some of a recording is lost, or may be.

# ENVIRONMENT

*STEADY_STATE_DIR*
	Stands in for _/var/lib/steady_.

# FILES

_/dev/steady_
	The module's device. Whoever can open it can reserve, up to a user's limits.

_/sys/block/\*/queue/iosched/_
	A disk's settings and counters.

_/var/lib/steady/_
	Profiles, and the disks that are enabled.

_/etc/steady/rules.conf_
	The daemon's rules.

# EXAMPLES

```
sudo steadyctl enable /srv/media
steadyctl run --rate 8Mbit/s -- mpv /srv/media/film.mkv
steadyctl top
```

# SEE ALSO

*libsteady*(3), *steady-rules*(5), *steadyd*(8)
