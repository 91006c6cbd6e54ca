steady-serve(8) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-serve - serve media over HTTP at guaranteed rates

# SYNOPSIS

*steady-serve --root* _DIRECTORY_ [_OPTION_]...

*steady-serve --cluster* _FILE_ [_OPTION_]...

# DESCRIPTION

Serves the files in _DIRECTORY_ to any player, and gives each playback a
reservation on its disk. The page at */* shows the playbacks, the disks, and up
to 10,000 titles, which it recognises by their suffixes.

The server needs access to _/dev/steady_. If it is started as root, it keeps that
access and becomes another user. It writes one line for each playback to standard
error. *SIGTERM*, *SIGINT* and *SIGHUP* end all playbacks, and the server.

# OPTIONS

*-r*, *--root* _DIRECTORY_
	The directory to serve. It is looked up for each request, so a file system may
	be mounted on it later.

*-l*, *--listen* _HOST_:_PORT_
	The address to listen on. The default is 127.0.0.1:8080, and port 0 means any
	free port.

*--host* _NAME_
	Answer to this name too; see *HOST NAMES*. The option may be repeated.

*-u*, *--user* _NAME_
	The user to become, if started as root. The default is *steady-serve*, or
	failing that *nobody*.

*-c*, *--cache* _DIRECTORY_
	Where to keep the indexes that the server makes. It writes none into the root.

*-t*, *--token-file* _FILE_
	Allow recording, to clients that send the token in _FILE_. The token is the bytes
	of the file's line, without the blanks around it.

*-s*, *--strict*
	Answer 503 where a disk can guarantee nothing. Without this option, a file on
	such a disk is served as best effort.

*--pause* _DURATION_
	Drop a client that has taken nothing for so long. The default is 5min.

*--linger* _DURATION_
	Keep a reservation for so long after a client's last request. The default is 10s.

*--connections* _N_, *--client-connections* _N_
	The most connections in all, 1024 by default, and the most from one address.
	A further connection is closed. Each connection has a thread.

*--index-memory* _SIZE_
	The memory for indexes of titles that are not playing. The default is a
	sixteenth of the machine's memory, and at most 256MiB.

*-h*, *--help*, *-V*, *--version*
	List the options, or show the version.

# OPTIONS FOR STRIPED TITLES

*-d*, *--depot* _DIRECTORY_
	A directory that holds columns of striped titles. Give one for each disk.

*--round* _DURATION_
	The length of the schedule's round, without a cluster. The default is 2s.

*--wait* _DURATION_
	The longest that a start may be delayed, unless the client names a limit. The
	default is 10s.

*--no-spares*
	Reserve nothing on second copies, unless a client asks for it.

*--network-rate* _RATE_
	The most that striped playbacks may take of this machine's link in each
	direction, to clients and between nodes. This is a limit in admission and
	reserves nothing, so leave room for headers and for all other traffic.

*--profile* _FILE_
	Plan each depot by this profile, and not by its disk's stored one.

*-C*, *--cluster* _FILE_
	Join the cluster with these settings; see *steady-cluster*(7).

*--node* _NAME_
	This node's name. The default is the host's name.

*--peer-listen* _HOST_:_PORT_
	The address for other nodes. The default is a free port on loopback.

*--advertise* _HOST_
	The address by which others reach this node. The default is the address that it
	listens on.

*--redirect*
	Send new clients to the least loaded node.

# PLAYBACKS

A GET reserves the title's schedule, which comes from its index. A file of up to
16 MiB is indexed while its first request waits. A larger file plays at an
estimated rate until its index has been made in the background.

A playback lasts across the client's range requests, and for *--linger* after the
last. It ends at once when the whole file has been sent, or when a client that
sent no *Range* leaves.

A request with the cookie *steady* always belongs to that playback of its title.
An earlier request that is still being read then needs a playback of its own, or
is cut off. A client that has never sent the cookie is recognised by its address
and *User-Agent*, once its last request has ended.

The file is read only as fast as the client takes it, so a paused client costs no
IO. The stream keeps to the title's own time. What a client takes ahead of that
time is best effort, for two clients at a time, and so is a long header or
trailer. With *speed* or *fps*, a client gets no more than its stream has buffered.

After a pause or a seek, the schedule is admitted again, as *steady*(7)
describes. A playback that was shed goes on as best effort, and is reserved again
when it fits.

A file's bytes go out by *sendfile*(2), and such a response ends its connection.
Layered titles, and queries that select frames, pass through memory. A layered
playback holds two or three fragments.

# QUERIES

*start=*_TIME_, *stop=*_TIME_
	Play from the key frame at or before one time, up to another. A time is
	written as in *90*, *1min30s* or *0:01:30*.

*speed=*_N_
	Fast forward, from 1 to 256 times. Only key frames are read and sent, at most
	8 a second, and there is no sound.

*tracks=*_N_,_N_
	Send only these tracks. The default is the main video and all sound.

*fps=*_LEAST_-_MOST_
	Accept any frame rate in this range, as in *12-25* or *12-*, or name a single
	rate. The title must be layered.

*format=mp4*|*mkv*|*ts*
	The container. The default is the source's own kind, or else Matroska.

*buffer=*_SIZE_
	The size of the client's buffer. Each byte is sent as soon as a client that
	began to play at its first frame has room for it, and no earlier.

*with=*_PATH_
	Another file, by its path from the root, that is admitted together with this
	one and has the same *start* and *stop*. There may be up to 15. Their
	reservations wait for the client's requests for *--linger*. This does not work
	for striped titles.

*wait=*_DURATION_
	For a striped title, the longest delay of its start, up to 5min.

*spare=yes*|*no*
	For a striped title, whether to reserve on its second copy too.

The keys from *start* to *format* make a new container of the title's own frames,
with times that begin at 0. Such a response has no length, ranges or validators,
and it lacks chapters, rotation and the container's colour tags. Unknown keys are
ignored.

## Ranges of frame rates

The server chooses among four evenly spaced rates in the range, and a newcomer
gets the highest that fits. If none fits, the other such playbacks on its file
system are lowered a step at a time, the highest first. They are also lowered for
a newcomer that has named no range. A change takes effect with the next fragment
that is read, so a newcomer may get 503 until then.

While clients arrive in quick succession, playbacks are lowered ahead of them to
keep slack for their starts, and each newcomer begins with a fragment at its
lowest rate. Afterwards, room goes back to the lowest playbacks first. A title
whose frames refer across fragments may get more frames than were asked for.

# ANSWERS

*200*, *206*, *304*, *412*, *416*
	These are as in RFC 9110. Up to 16 ranges are sent as parts, and more are
	answered with the whole file. HEAD reserves nothing.

*307*
	Another node of the cluster should deliver the title.

*400*, *422*
	The query is malformed, or does not suit the title. The body says why.

*404*
	The file does not exist, is an index, or is never served.

*421*
	The request names a host that is not this server.

*500*
	A layered title is damaged or cut short.

*503*
	The disk is full, a layered title is asked for while other starts are slow, or
	frames are asked of a title that has no index yet. *Retry-After* says when to
	try again.

A request's line and headers may have 32 KiB, and must arrive within 10 s. An
answer may have these headers:

*Steady-Reservation*
	The reserved mean rate. It is *none;* and the cause if the file is empty or
	is not media, or if its disk can guarantee nothing.

*Steady-Playback*
	The playback's number in the log.

*Steady-Start*
	The time at which an excerpt really starts.

*Steady-Delay*, *Steady-Spare*
	For a striped title, the delay of its start, and whether it has a spare.

# RECORDING

A PUT with the query *rate=*_RATE_ and the header *Authorization: Bearer* _TOKEN_
makes a new file in an existing directory, with a write stream of that rate. What
a client has sent before it vanishes is kept. Misses are logged as they happen,
and a recording that was shed is reserved again when it fits. A GET of a
recording follows it as it grows, and ends with it.

*201*
	All of the data is on the disk.

*401*, *405*
	The token is missing or wrong, or recording is not allowed.

*409*
	The name is taken.

*503*
	The rate does not fit.

*507*, *500*
	The space ran out, or data failed to reach the disk. A body of no stated
	length is then cut off at once.

# STATUS

*/.steady/status* has the page's data as JSON, in these arrays:

*playbacks*
	Each has *id*, *title*, *client*, *connected*, *reserved*, *cause* (if it is
	not reserved), *rate*, *requests*, *misses*, *age_ns*, *level* (0 is the
	highest quality), *fps*, *position*, *bytes*, *drift*, and *spare* if it is
	striped.

*recordings*
	Each has *title*, *client*, *rate*, *bytes* and *age_ns*.

*disks*
	Each has *name*, *profiled*, *streams*, *room_percent* (of the streams' disk
	time), *room_memory_bytes* and *misses*.

*node*
	With depots or a cluster, this has one entry, with *name*, *depots*, *holds*,
	*ready*, *cause* (if it is not ready), *draining*, *nodes*, *claims* and *round*.

*client* is shown only to a client on loopback that is not behind a proxy which
says so.

*drift* has the fields that *steady-drift*(1) describes. The server counts a frame
as delivered when the socket has taken it, and assumes that the client begins to
play 1 s after the first frame. Time that it waits for the client is not drift.

# HOST NAMES

On a loopback address, the server answers 421 to every request unless its host is
one of the following, with any port:

- an IP address, *localhost*, or a name that ends in *.localhost*;
- the machine's host name, or the name in *--listen* or *--advertise*;
- a name that *--host* gives.

On other addresses the server cannot know what the network calls it, so it checks
the host only if *--host* is given. The port for other nodes needs no check,
because each request there proves the cluster's secret.

# WHAT IS NEVER SERVED

The kernel keeps each path within the root. A symbolic link is followed only if it
is relative and stays inside. No part of a path may begin with a dot, either as it
is asked for or once its links are resolved.

The server's secrets are the token's file and, in a cluster, the settings, the
secret and the TLS keys. A PUT cannot take their names, and these files are
neither served nor listed:

- a secret under any name, such as a link, even after the secret has been replaced;
- a file of up to 64 KiB that contains a secret, as it was at the start or as it
  is now;
- a file of up to 64 KiB that lies beside a secret and is named after it, such as
  _token~_ or _token.bak_, unless it is named like media, a picture or subtitles.

# EXIT STATUS

0 after a signal, 2 for wrong usage, 5 if it is not permitted, and otherwise 1.

# SEE ALSO

*steadyctl-enable*(1), *steadyctl-import*(1), *steady-drift*(1),
*steady-cluster*(7)
