steady-serve(8) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-serve - serve media over HTTP at guaranteed rates

# SYNOPSIS

*steady-serve --root* _DIRECTORY_ [_OPTION_]...

*steady-serve --cluster* _FILE_ [_OPTION_]...

# DESCRIPTION

Serves the files in _DIRECTORY_ to any player. Each playback has a reservation
on its disk, which lasts across the client's range requests. A full disk is
answered with 503. The page at */* shows the titles, the playbacks and the disks.

One line for each playback goes to standard error. *SIGTERM*, *SIGINT* and
*SIGHUP* end all playbacks, and the server.

# OPTIONS

*-r*, *--root* _DIRECTORY_
	What to serve. Nothing outside it can be reached, nor any name that begins
	with a dot, even through a link. Nor can the token's file or a cluster's
	secrets, or their copies and backups.

*-l*, *--listen* _HOST_:_PORT_
	The default is 127.0.0.1:8080. Port 0 is any free one.

*--host* _NAME_
	Answer to this name too, as behind a reverse proxy. It may be repeated. On a
	loopback address, a request for any other name gets 421, unless that is an IP
	address, localhost, the machine's name, or the one in *--listen* or
	*--advertise*. With this option the same holds on all addresses.

*-u*, *--user* _NAME_
	Whom to run as, if it is started as root: *steady-serve* by default, or
	failing that *nobody*.

*-c*, *--cache* _DIRECTORY_
	For the indexes that it makes. It writes none into the root.

*-t*, *--token-file* _FILE_
	Allow recording, to clients that send the token in _FILE_.

*-s*, *--strict*
	Answer 503 where a disk can guarantee nothing. Without this, such a file is
	served as best effort.

*--pause* _DURATION_
	Drop a client that has taken nothing for so long. The default is 5min.

*--linger* _DURATION_
	Keep a reservation for so long between ranges. The default is 10s.

*--connections* _N_, *--client-connections* _N_
	The most in all, 1024 by default, and from one address.

*--index-memory* _SIZE_
	For the indexes of titles that are not playing. The default is 256MiB.

*-h*, *--help*, *-V*, *--version*
	List the options, or show the version.

# OPTIONS FOR STRIPED TITLES

*-d*, *--depot* _DIRECTORY_
	Holds their columns. Give one on each disk.

*--round* _DURATION_
	Of the schedule, without a cluster. The default is 2s.

*--wait* _DURATION_
	The longest that a start is put off, unless the client says. The default is
	10s.

*--no-spares*
	Reserve nothing on second copies, unless a client asks.

*--network-rate* _RATE_
	The most that they may take of the link, in each direction.

*--profile* _FILE_
	Plan for each depot by this, and not by its disk's stored profile.

*-C*, *--cluster* _FILE_
	Join the cluster with these settings; see *steady-cluster*(7).

*--node* _NAME_
	The default is the host's name.

*--peer-listen* _HOST_:_PORT_
	For other nodes. The default is a free port on loopback.

*--advertise* _HOST_
	By which others reach it. The default is the address that it listens on.

*--redirect*
	Send new clients to the least loaded node.

# QUERIES

*start=*_TIME_, *stop=*_TIME_
	Play from the key frame before one time, up to another.

*speed=*_N_
	Fast forward, by key frames.

*tracks=*_N_,_N_
	Only these tracks.

*fps=*_LEAST_-_MOST_
	Any frame rate in this range will do. The title must be layered.

*format=mp4*|*mkv*|*ts*
	The container for any of the above.

*buffer=*_SIZE_
	Send as early as a buffer of this size allows, and no earlier.

*with=*_PATH_
	Admit another file in the same group.

*wait=*_DURATION_, *spare=yes*|*no*
	For a striped title: the longest delay of its start, and whether to reserve
	on its second copy.

*rate=*_RATE_
	Of a recording, which is a PUT with *Authorization: Bearer* _TOKEN_.

# EXIT STATUS

0 after a signal, 2 for wrong usage, 5 if it is not permitted, and otherwise 1.

# SEE ALSO

*steadyctl-enable*(1), *steadyctl-import*(1), *steady-drift*(1),
*steady-cluster*(7)
