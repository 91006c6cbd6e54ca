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
*unplayable* if a column has none, or *unreadable* if its layout is.

# ACTIONS

*drain* _NODE_
	Send it no new clients, copy its columns to other nodes, and wait until
	nothing plays from it. The columns of a dead node come from their second
	copies.

*resume* _NODE_
	Let it take clients and columns again.

*remove* _TITLE_
	Delete a title. One that is on this machine alone is named by its
	*.steady-stripes* file, and needs no cluster.

# OPTIONS

*-C*, *--cluster* _FILE_
	The cluster's settings. The default is /etc/steady/cluster.conf.

*-d*, *--depot* _DIRECTORY_
	With *remove*, where a depot of this machine has moved to.

*-r*, *--rounds* _COUNT_
	How many of the schedule's to show. The default is 8.

*-n*, *--no-wait*
	With *drain*, return once the columns are copied.

*-J*, *--json*
	Print JSON.

# EXIT STATUS

1 if etcd does not answer, or a column cannot be copied. *steadyctl*(1) has the
rest.

# SEE ALSO

*steady-cluster*(7), *steadyctl-import*(1), *steady-serve*(8)
