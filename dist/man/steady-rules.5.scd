steady-rules(5) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-rules - which files get a stream from steadyd

# SYNOPSIS

_/etc/steady/rules.conf_++
_/etc/steady/rules.d/\*.conf_

# DESCRIPTION

A rule has *steadyd*(8) give streams to programs that know nothing of steady. It
is a name in brackets, followed by lines of _key_ = _value_. The first rule that
covers a file decides. The files in _rules.d_ are read after _rules.conf_, in the
order of their names.

A change applies once it is saved, also to files that are already open. Streams
that have begun keep their rate. A mistake is logged with its file and line, and
the old rules then stay.

The files are UTF-8, and may have a byte-order mark and any line ends. Keys and
words may be in any letter case. Comments start with \# or ;. A line *version = 1*
may stand above the rules, and a later version is refused. A file may have 1 MiB,
and there may be 1024 rules.

# KEYS

Each rule needs *path* and *rate*. The first four keys may be repeated, and then
any of their values matches.

*path*
	A directory, a file or a pattern, as the host names it. In a pattern, \* and ?
	match slashes too, and {a,b} is a choice. Letter case is ignored from the first
	part of the path that has one of those. Put a path in quotes if it has a space
	before #, ; or /. A path in a mergerfs pool covers the files on its branches.

	Paths are compared byte for byte. For a name that is not UTF-8, write ? or \* in
	place of the odd byte.

	Symbolic links in the path are followed when the rules are read. A link that a
	user other than root owns is followed only to a file or directory of that
	user's, and is otherwise logged.

*program*
	The name of the process, or the name or path of its executable. Separate
	several with commas. The default is any program.

*user*
	The real or effective user, by name or number. Separate several with commas.
	The default is any user.

*cgroup*
	A cgroup and all below it, by path or by name, such as _nginx.service_. The
	default is any cgroup.

*direction*
	*read*, *write* or *both*, which is the default.

*rate*
	The rate of each file, such as 8Mbit/s or 1.5MB/s, or *auto*.

*fallback*
	With *auto*, the rate to use until the file's own is known, if it cannot be
	known, and for files that are written. By default there is none.

*min-size*
	Smaller files get no stream, unless they are being written and are named like
	media. The default is 4MB.

*priority*
	From -100 to 100, and 0 by default. When streams must be shed, the lowest go
	first.

*probation*
	A reader gets its stream only once it has had the file open for so long and
	has read on in it. The value is at most 60s, or *none*. The default is 500ms.

*on-refusal*
	With *continue*, the default, the program goes on as best effort, the refusal
	is logged, and the stream is tried again every 2 s. With *fail*, an open for
	reading fails with *EPERM* if the disk has no room.

# THE RATE AUTO

A file that *steadyctl-index*(1) has indexed gets its own schedule, unless it is
open with *O_DIRECT*. For any other file, *steady-probe* reads the headers and the
seek table with libavformat. The rate is 1.1 times that of the busiest 4 seconds,
and at most 4 times the mean. Without a seek table, it is 1.5 times the mean.

The probe never runs as root, can open no file, and has 10 seconds and 1 GiB of
address space. It can allocate a quarter of the machine's memory, or 256 MiB if
that is more.

# FAILING THE OPEN

On a file system that has a rule with *on-refusal = fail*, a small process named
*steadyd-gate* holds each open until the daemon has decided. Other file systems
are not affected. The open goes through unchecked in these cases:

- The daemon is dead, or has not answered within 250 ms.
- The gate stands still for 1 s. The kernel then kills it, and the daemon starts
  another.
- The disk is not enabled, or the file is opened for writing.
- A thread opens file after file and keeps none, as a scan does. Its opens are
  checked only once for each quarter of the streams that would fit.

# EXAMPLES

```
[music]
path = /srv/music/*.{flac,wav}
cgroup = mpd.service
rate = 2Mbit/s
priority = 10
```

# SEE ALSO

*steadyctl-rules*(1), *steadyctl-run*(1), *steadyd*(8)
