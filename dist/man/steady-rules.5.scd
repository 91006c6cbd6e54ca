steady-rules(5) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-rules - which files get a stream from steadyd

# SYNOPSIS

_/etc/steady/rules.conf_++
_/etc/steady/rules.d/\*.conf_

# DESCRIPTION

A rule is a name in brackets, and lines of _key_ = _value_. Comments start with
\# or ;. A line *version = 1* may stand above the rules. The first rule that
covers a file decides.

A change applies once it is saved. After a mistake the old rules stay. Streams
that have begun keep their rate.

# KEYS

Each rule needs *path* and *rate*. The first four keys may be repeated, and then
any of their values will do.

*path*
	A directory, a file or a pattern, as the host names it, also for programs in
	containers. \* and ? match slashes too, and {a,b} is a choice. From the first
	name with one of those on, letter case does not count. Put a path in quotes
	if it has a space before #, ; or /. A symbolic link of a user other than root
	is followed only to what that user owns.

*program*
	The name of the process or of its executable, or the path of that. Several
	may be set off by commas.

*user*
	The real or effective user, by name or number. Likewise.

*cgroup*
	A cgroup and all below it, by path or by name, such as _nginx.service_.

*direction*
	*read*, *write* or *both*, which is the default.

*rate*
	Such as 8Mbit/s or 1.5MB/s; or *auto*.

*fallback*
	With *auto*: the rate until the file's own is known, if it cannot be known,
	and for files that are written.

*min-size*
	Smaller files get no stream, unless they are being written and named like
	media. 4MB by default.

*priority*
	From -100 to 100; 0 by default. A disk that has become too slow sheds the
	lowest first.

*probation*
	A reader gets its stream once it has had the file open for so long and has
	read on in it, which a library scan does not. 500ms by default, at most 60s,
	or *none*.

*on-refusal*
	*continue*, the default: the program goes on as best effort, the refusal is
	logged, and the stream is tried again. *fail*: an open for reading fails with
	EPERM if the disk has no room. It waits at most 250 ms for that verdict.

# THE RATE AUTO

A file that *steadyctl-index*(1) has indexed gets its own schedule. Of any other,
*steady-probe* reads the headers and seek table with libavformat. The rate is
1.1 times that of the busiest 4 seconds, and at most 4 times the mean. Without
a table it is 1.5 times the mean. The probe never runs as root, can open
nothing, and has 10 seconds and 1 GiB of address space.

# MERGERFS

A path in a pool covers the files on its branches. The process that has those
open is mergerfs, so such a rule should name no program, user or cgroup.

# EXAMPLES

```
[films]
path = /srv/films
rate = auto
fallback = 20Mbit/s

[cameras]
path = /srv/cameras/*.{ts,mp4}
program = ffmpeg
direction = write
rate = 8Mbit/s
```

# SEE ALSO

*steadyctl-rules*(1), *steadyctl-run*(1), *steadyd*(8)
