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

*steadyctl-why*(1)
	Say why a file stuttered, from the history of streams.

*steadyctl-metrics*(1)
	Print counters for Prometheus.

*steadyctl-check*(1)
	Say whether a guarantee holds at a path, and what stands in the way.

*steadyctl-try*(1)
	Compare stalls with and without steady on your own disk and files.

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

_DISK_
	A disk, one of its partitions, or a name under _/dev_.

_RATE_
	From 1 B/s to 100 GB/s. Write bytes as in *1.5MB/s*, *1,5 MB/s*, *1.5MB*,
	*1.5MBps* or *500KiB/s*, and bits as in *8Mbit/s*, *8Mbps* or *320kbps*. The
	prefixes *k*, *M*
	and *G* are powers of 1000, and *Ki*, *Mi* and *Gi* are powers of 1024.

_DURATION_
	From 1 ms to 366 days, in any letter case, as in *250ms*, *90s*, *1,5s*,
	*10min*, *10m*, *2 hours* or *1d*. Terms add up, with the largest unit first,
	as in *1h30m* or *1:30:00*.

_SIZE_
	A number of bytes, or a size such as *128MB* or *2GiB*.

A value that could be read in two ways is refused, with the spellings that it could
mean. Examples are the rates *8M*, *8Mb/s*, *8mbps*, *1000000* and *1,500kB/s*, the
durations *90*, *1h30* and *1:30*, and the size *128M*.

In the names of files and processes, control characters, direction marks and
invalid UTF-8 are written as *\\x*_NN_, and a name's own *\\x* as *\\x5cx*. That holds
for tables, JSON, metrics and messages. Outside a UTF-8 locale, tables escape
everything but ASCII.

# EXIT STATUS

*0*
	Success.

*1*
	Any other failure, such as a missing file or an IO error.

*2*
	Wrong usage, or a malformed file.

*3*
	No room for the stream or its bound on loss, or running streams are in the way.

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
	Some of a recording is lost, or may be lost.

# ENVIRONMENT

*STEADY_STATE_DIR*
	The directory to use in place of _/var/lib/steady_.

# FILES

_/dev/steady_
	The module's device. Whoever can open it can reserve, up to a user's limits.

_/sys/block/\*/queue/iosched/_
	A disk's settings and counters.

_/var/lib/steady/_
	Profiles, the disks that are enabled, and the history of streams.

_/etc/steady/rules.conf_
	The daemon's rules.

# EXAMPLES

```
sudo steadyctl enable /srv/media
steadyctl run --rate 8Mbit/s -- mpv /srv/media/film.mkv
steadyctl top
```

# SEE ALSO

*steady*(7), *steady-recording*(7), *steady-sysfs*(5), *steady-rules*(5),
*steady-schedule*(5), *steady-formats*(5), *steadyd*(8), *steady-serve*(8),
*libsteady*(3)

The manual, which begins with _first-steps.md_, is in
_/usr/share/doc/steady-tools/docs_.
