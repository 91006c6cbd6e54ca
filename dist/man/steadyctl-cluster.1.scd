steadyctl-cluster(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-cluster - show a cluster, drain a node, or remove a striped title

# SYNOPSIS

*steadyctl cluster* [_OPTION_]... [_ACTION_ _NAME_]

# DESCRIPTION

Shows the nodes, the titles, and the percentage of each disk and link that is
booked in the coming rounds. It needs the package *steady-serve*.

A title is *whole*, *degraded* if a column is down to one of its two copies,
*unplayable* if a column has none, or *unreadable* if its layout cannot be read.

# ACTIONS

*drain* _NODE_
	Send the node no new clients, copy its columns to other nodes, and move the
	playbacks over. Then wait for its own clients to end, except those that are
	paused. The columns of a dead node come from their second copies. An import that
	is under way when a drain begins fails, and has to be repeated.

*resume* _NODE_
	Let the node take clients and columns again.

*remove* _TITLE_
	Delete a title. One that is on this machine alone is named by its
	*.steady-stripes* file, and needs no cluster.

Whatever an interrupted command leaves in depots is removed by the next command.

# OPTIONS

*-C*, *--cluster* _FILE_
	The cluster's settings. The default is /etc/steady/cluster.conf.

*-d*, *--depot* _DIRECTORY_
	With *remove*, where a depot of this machine has moved to.

*-r*, *--rounds* _COUNT_
	How many rounds of the schedule to show. The default is 8.

*-n*, *--no-wait*
	With *drain*, return once the columns are copied.

*-J*, *--json*
	Print an object with *name*, *round_ns*, *round* and three arrays:

	- *nodes*, each with *name*, *state* (*up*, *draining* or *drained and down*),
	  *url*, *peer_url*, *depots*, *network_rate* and *playbacks*;
	- *titles*, each with *name*, *state*, *id*, *bytes*, *duration_ns*,
	  *round_ns*, *width*, *copies* and *playbacks*;
	- *schedule*, each with *node*, *kind* (*disk*, *network in* or *network out*),
	  *depot*, *directory*, *capacity*, *booked* (for each round) and *peak*. The
	  amounts are microseconds of a disk, or bytes of a link.

# EXIT STATUS

1 if etcd does not answer, or a column cannot be copied. *steadyctl*(1) has the
rest.

# SEE ALSO

*steady-cluster*(7), *steadyctl-import*(1), *steady-serve*(8)
