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
	several with commas. The kernel's NFS server is *nfsd*. The default is any program.

*user*
	The real or effective user, by name or number. For a viewing, the effective
	user is the one for whom the file was opened, which with Samba and NFS is the
	client's. Separate several with commas. The default is any user.

*cgroup*
	A cgroup and all below it, by path or by name, such as _nginx.service_. The
	default is any cgroup.

*direction*
	*read*, *write* or *both*, which is the default.

*rate*
	The rate of each viewing or recording, such as 8Mbit/s or 1.5MB/s, or *auto*.
	With *none*, what the rule covers gets no stream, even if a later rule covers it
	too. Such a rule takes only *path*, *program*, *user*, *cgroup* and *direction*.

*fallback*
	With *auto*, the rate to use until the file's own is known, if it cannot be
	known, and for files that are written. By default there is none.

*min-size*
	Smaller files get no stream, unless they are part of a series, or are being
	written and are named like media. The default is 4MB.

*priority*
	From -100 to 100, and 0 by default. When streams must be shed, the lowest go
	first.

*probation*
	A reader gets its stream only once it has read on in order for so long, or for
	three times as long if it races like a copy or only waits for its first bytes. The value is at most 60s, or *none*. The
	default is 500ms.

*on-refusal*
	With *continue*, the default, the program goes on as best effort, the refusal
	is logged, and the stream is tried again every 2 s. With *fail*, an open for
	reading fails with *EPERM* if the disk has no room.

# VIEWINGS

A read stream belongs to a viewing: one reader's way through a file or a series of
files. Reads of one user that lie within 16 MiB of each other are one viewing,
whichever opens, threads and processes they come through, and in any order. Whoever
reads a file's first byte anew is another viewer, and so is whoever goes on reading at
a second place for about a second. Two who begin at once at the same later place may
share a stream until they drift apart.

A file that is mapped, opened with *O_DIRECT*, opened for writing too, or on
overlayfs has no viewing. Its stream lasts for as long as the program has it open.

*The first reads*
	Until a viewing has its stream, its first 8 MiB or 4 s go ahead of bulk work,
	though with no guarantee. A program that has had this for 64 files which came
	to nothing gets it for one file a second.

*Its end*
	The stream ends when its reader has been silent for 10 s, and twice as long
	again as its bursts are apart. It ends 2.5 s after the file is closed, if that
	was opened only once. Until then the file system is busy. A viewer who goes on
	after a pause is admitted anew, with no probation if that lasted under 30 s.

*Bursts*
	A reader that takes up to 20 s of data at once gets a buffer that is so much
	longer.

*Series*
	A viewing that has read a file of at most 256 MiB to its end goes on into the
	next. That is the next entry of an _.m3u8_ or _.m3u_ playlist that has been read,
	in or below the playlist's directory, or else the name in which one number is
	higher. The stream begins with the second file, or with the third if that
	number is not the last in the name or rises by more than 1. The following files
	are read ahead, and admission counts the seeks between them. Finding their inodes is
	best effort, at real-time priority. A playlist may
	have 8 MiB.

*A higher rate*
	A viewer that rests between its reads and has needed more than its rate for two
	or three seconds or bursts gets 1.25 times what it needs, up to 4 times the rule's rate.
	If there is no room for that, the log says so. The rate falls back when the mean
	over 8 s or three bursts has. A stream with a schedule keeps that.

*Copies and scans*
	A reader that never rests, or takes over 4 times its rate, gets no more than
	the rule's rate, and no stream while it is 10 s ahead of that. Once it is
	16 MiB ahead, or has gone on so for 30 s, it loses its stream if a viewer needs
	the room. So does one that keeps jumping. A reader
	that takes less than a sixteenth of the rate, in separate bites, gets 4 times
	what it takes. A copy that something else holds to a film's pace cannot be told
	from a viewer; exclude it with *rate = none*. A player that has done nothing yet
	but fill a large buffer of its own counts as a copy, until it first rests.

# THE RATE AUTO

A file that *steadyctl-index*(1) has indexed gets its own schedule, unless it is
open with *O_DIRECT*, is part of a series, or has tracks that are not interleaved. For any
other file, *steady-probe* finds out when its bytes are played. The rate is 1.1 times
that of the busiest 4 seconds, or of the busiest step of a seek table that is coarser.
It is at most 4 times the file's usual rate, above which half of its bytes are played.

A file with a seek table has its rate after a few reads. Any other first gets a
guess of at least 1.5 times its usual rate. While it is being viewed, the probe
reads on in the background, and the stream follows what it finds. MPEG transport
and program streams are sampled at about 1000 places at most, and their clocks may
wrap, leap or start anew. Other files are read through if they have at most 256 MiB.

The rate stays a guess for a larger file of that kind, for a file with a peak above
the limit, and for one shorter than 15 seconds, such as a segment. An MP4 with no
header gets the fallback, unless it is a segment with a *sidx* box. Without a
fallback, a series of such files gets 1.5 times what it is seen to read.

The probe never runs as root, can open no file, and has 1 GiB of address space. It
can allocate a quarter of the machine's memory, or 256 MiB if that is more. It has
10 seconds for the first answer. In the background, four files are read at a time.
Each has 10 minutes, and 256 MiB of reads or a fiftieth of its size, up to 2 GiB.

# FAILING THE OPEN

On a file system that has a rule with *on-refusal = fail*, a small process named
*steadyd-gate* holds each open until the daemon has decided. Other file systems
are not affected. The open goes through unchecked in these cases:

- The daemon is dead, or has not answered within 250 ms.
- The gate stands still for 1 s. The kernel then kills it, and the daemon starts
  another.
- The disk is not enabled, or the file is opened for writing.
- It may be the next open of a viewing that has a stream and reopens its files.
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

*steadyctl-rules*(1), *steadyctl-run*(1), *steadyctl-why*(1), *steadyd*(8)
