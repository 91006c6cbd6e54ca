steady-cluster(7) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-cluster - the schedule, settings and protocol of striped titles

# DESCRIPTION

A striped title lies on several disks, with one round of play on each in turn. A
depot is a directory for such titles on one disk, and a column is the part of a
title that lies in one depot. A node is a *steady-serve*(8) in a cluster.

This page is the reference. _cluster.md_, in _/usr/share/doc/steady-tools/docs_,
shows how to set up one machine and then three.

# THE SCHEDULE

A playback's load is a seek and a transfer on one disk in each round, priced by
that disk's profile and by the column's place on it. With *--network-rate*, each
direction of a node's link is scheduled like one more disk. To admit a playback,
the server:

. finds the least delay, in whole rounds, at which no disk or link is over its
  capacity in any round;
. claims that place in the schedule;
. reserves a stream for each column with its disk's kernel.

If any kernel refuses, everything is given back and the client gets 503.

Clients that come at once for one title all begin at the same disk. To fill all
disks, allow a wait of one round more than the title has columns. A spare is read
from its disk just like the first copy, so it doubles the playback's disk time.

With a range of frame rates, the delay is the least at which the lowest rate
fits, and each round gets the highest rate that fits in it. Other playbacks, on
any node, are lowered for a newcomer, and raised again when room returns.

A client that pauses for longer than a round plus 4 s gives its place up, and is
admitted again when it goes on. The server holds two or three fragments in memory
for each playback. Every read checks a CRC-32 for each 32 KiB, and takes the
second copy if the first is wrong. Nothing rewrites a damaged copy.

The server reads its disks' profiles and settings when it starts. For a disk with
no stored profile, the schedule sets no limit, and only the kernel does.

# DELIVERY

Any node serves any client. It fetches each fragment one round before it plays,
from the node that holds it. A node answers 307 with the least loaded other node
if its own link is full or if it is being drained. With *--redirect*, it does so
whenever that node has less to do. A client is redirected only once.

No wall clock is used. Rounds are counted by the monotonic clock of the node that
joined first, which the others follow, and all times between nodes are relative.

# FAILURE

A node dies or freezes
	Playbacks with a spare go on without a stall. Those with only a second copy
	go on if its disk has room, and can stall. Others that need the node end
	early, and the log names the fragment and the node. New playbacks use second
	copies, or get 503 with the cause. The node's claims expire with its lease.

A client's own node dies
	The playback ends. The client can go on at any other node, with *Range*.

A node comes back
	Running playbacks get it as a spare again. A node that was frozen claims its
	playbacks again.

etcd's leader dies
	Playbacks go on. New ones may get 503 until another leader is elected.

etcd has no quorum, or is out of reach
	Playbacks go on, but cannot seek. New ones get 503.

Two admissions race
	A claim is a transaction that holds only if no other claim has taken room
	since the decision. The loser decides again.

A playback that fails has already sent its status, so its client sees a body that
is shorter than *Content-Length*.

# SETTINGS

The cluster's settings, usually _/etc/steady/cluster.conf_, are lines of _key_ =
_value_ in UTF-8. The file is the same on each machine. A relative path counts
from the file's directory.

*etcd*
	The URLs of up to 16 members of etcd. Version 3.4 is tested.

*secret-file*
	The file with the secret that nodes and *steadyctl* prove to each other.

*name*
	The cluster's name, *steady* by default. Clusters of different names can share
	an etcd.

*round*
	The length of a round, from 250ms to 60s. The default is 2s. All nodes must
	agree on it.

*lease*
	How long a silent node still counts as a member, from 2s to 5min. The default
	is 5s.

*tls-certificate*, *tls-key*, *tls-ca*
	The files for TLS between nodes. A certificate must name the address that its
	node advertises.

*etcd-certificate*, *etcd-key*, *etcd-ca*
	The files for TLS to etcd, whose URLs then begin with https.

*version*
	The version of this format, which is 1.

# KEYS IN ETCD

The protocol is at version 1, and nodes of later releases will keep to it. Keys
begin with */steady/*_NAME_*/*, and are reached through etcd's v3 JSON gateway.
Each node watches all of them, and decides on its own copy.

*nodes/*_NODE_
	A node, for as long as its lease lasts. The value has the format
	*steady-node*, with *name*, *life*, *url*, *peer_url*, *round_ns*,
	*network_rate* and *depots*. The life is an id that the node takes anew at each
	start. Each depot has *id*, *label*, *round_us*, *access_us*, and *mib_us* for
	each eighth of its disk.

*titles/*_PATH_
	A title's layout, as in *steady-formats*(5).

*claims/*_ID_
	A playback's claim, for as long as the lease of the delivering node lasts.
	The value has the format *steady-claim*, with *title*, *life*, *node*,
	*first_round*, *level*, *lowest_level* and three arrays:

	- *columns* has the one or two suppliers of each column. A supplier has
	  *depot*, *node*, and its price as *access_us* and *mib_us*.
	- *pages* has the size of each visit to a disk, in units of 4096 bytes. A
	  visit normally comes one round after the last, and goes to the next column.
	- *skips* lists each visit that does not: its number, its round counted from
	  the first, and its column.

*gate*
	A key with no value. Each transaction that takes room compares its revision
	and writes it, which puts admissions in order.

*draining/*_NODE_
	Marks a node that is being drained, until it is resumed.

*busy/*_ID_
	Marks a title that a command is changing, for as long as the command's lease
	lasts.

*litter/*_ID_
	Marks a title that may have files which its layout does not name, until a later
	command removes those.

# ROUTES BETWEEN NODES

*GET /v1/clock*
	Answers *now_ns*, the cluster's time.

*POST /v1/holds*
	Asks for a hold: the kernel's streams for a claim's columns on this node. They
	are reserved all or none, replace what the claim had here, and end when the
	claim leaves etcd or has played out.

	The request has *claim*, the claim's *revision* in etcd, and *columns*. Each
	column has *depot*, *file*, *interval_ms* and *bursts*. Each burst is its
	milliseconds from now, its first page and its number of pages. The answer has
	*result*, which is *held*, or else *busy* or *lost* with *depot* and *cause*.

*POST /v1/yield*
	Asks that *claim* be lowered by one level of quality. The answer has the
	*revision* at which it is lower, or 0.

*GET /v1/depots/*_DEPOT_/_FILE_/_OFFSET_/_BYTES_/[_CLAIM_]
	Reads those bytes, through the claim's stream if one is named.

*PUT /v1/depots/*_DEPOT_/_FILE_
	Stores the file. Once it is synced, the answer has *crc*, *first_band* and
	*last_band*.

*DELETE /v1/depots/*_DEPOT_/_FILE_
	Deletes the file.

# AUTHENTICATION

A request has the header *Authorization: Steady* _LIFE_._NONCE_._DIGEST_._CODE_,
and its answer has *Steady-Proof:* _CODE_. The digest and each code are the
HMAC-SHA256 under the secret, in hexadecimal, of these lines:

The digest
	The word *text*, and the request's JSON or nothing.

The request's code
	The word *request*, the sender's life, the receiver's life, the nonce, the
	digest, the method and the path.

The answer's code
	The word *answer*, the request's code, the status, and the answer's text, or
	nothing for a file.

A request is therefore good for one life of one node, and an answer for one
request. Neither needs a clock.

# SEE ALSO

*steady-serve*(8), *steadyctl-cluster*(1), *steadyctl-import*(1),
*steady-formats*(5), *etcd*(1)
