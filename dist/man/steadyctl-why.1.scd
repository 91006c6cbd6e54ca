steadyctl-why(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-why - say why a file stuttered, from the history of streams

# SYNOPSIS

*steadyctl why* [_OPTION_]... [_FILE_]

# DESCRIPTION

Says in a few sentences what happened to the streams of _FILE_, or of all files,
and then lists the events behind that. It reads the history that *steadyd*(8)
keeps, and the streams that run now. It also says what would keep a stream from
the file now: a disk that is not enabled, a daemon that is not running, or the
lack of a rule. It changes nothing.

_FILE_ may be named through any mount or mergerfs pool, and need not exist any more.
A directory stands for all that is below it, and a playlist (_.m3u8_, _.m3u_ or
_.mpd_) for its directory. A segment stands for each stream that went through it.
The history has the first and the last file of a series, so a segment between them
is found only if the names differ in nothing but their numbers.

If the history does not name the file, the answer may rest on segments that are
numbered like it, or on a count of files in its directory. It then says so.

Without _FILE_, streams to which nothing happened are counted but not listed.

# OPTIONS

*-S*, *--since* _TIME_
	Look back to this time. The default is two days before the end.

*-U*, *--until* _TIME_
	Leave out what began after this time.

*-a*, *--all*
	List every event, and not only the last 20.

*-J*, *--json*
	Print an object with *path*, *since_unix_time*, *until_unix_time*, *answers*
	and *events*. An answer has a *cause* from the lists below, a *text*, and a *fix*,
	which is a command or *null*. The events are records as in *steady-formats*(5).
	That of a stream which runs now has the *event* *current*, and one that may not
	be about _FILE_ has *uncertain*.

A _TIME_ is a duration before now, such as *12h* or *3d*; *today* or *yesterday*,
which begin at midnight; or a local date, as in *2027-01-31* or *"2027-01-31 21:30"*.

# ANSWERS FROM THE HISTORY

*missed*
	A stream's data came late. *steady*(7) explains each cause.

*revoked*
	A stream lost its reservation, and went on as best effort.

*refused*
	A stream or a higher rate was refused.

*disk-failed*
	An enabled disk guaranteed nothing.

*beyond-rate*
	The program took more than was reserved, and the excess was best effort. That is
	harmless if a player only filled its own cache.

*pooled*
	The file was read through mergerfs, where a stall need not count as a miss.

*note*
	steadyd logged something else that may explain a stall.

*unserved*
	Files matched a rule and got no stream. They reach the history a minute or two
	after they were last read.

*served*
	Every stream kept within its rate and had no miss, so the disk was not the cause.

*partly-served*
	That holds for some streams, but there is another answer too.

*no-record*, *earlier*, *short-history*, *daemon-was-away*, *figures-lost*, *uncertain*
	These say what the history lacks.

# ANSWERS ABOUT THE PRESENT

*not-enabled*, *not-guaranteed*, *remark*
	The disk is not enabled, or *steadyctl-check*(1) finds something in the way or
	worth knowing.

*no-daemon*
	steadyd is not running.

*no-rule*, *narrow-rule*, *excluded*, *bad-rules*
	No rule covers the file; one covers it only for some programs, users or cgroups,
	or only for writing; one has *rate = none*; or the rules cannot be read.

# EXIT STATUS

The status is 0 whatever the answer is. The history names all users' files, so only
root can read it. Another user gets the answers about the present, and the status 5.

# EXAMPLES

```
sudo steadyctl why /srv/films/film.mkv
sudo steadyctl why --since '2027-01-31 20:00' --until '2027-01-31 23:00'
sudo steadyctl why --json | jq -r '.answers[].cause'
```

# SEE ALSO

*steadyctl*(1), *steadyctl-check*(1), *steadyctl-top*(1), *steadyd*(8),
*steady-formats*(5), *steady-rules*(5)
