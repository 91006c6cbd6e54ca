steadyctl-import(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-import - copy a media file into contiguous space, and index it

# SYNOPSIS

*steadyctl import* [_OPTION_]... _FILE_ _DESTINATION_

# DESCRIPTION

Allocates all of the copy at once, fills it and indexes it. _DESTINATION_ is a
new name or a directory. The copy appears when it is whole, and nothing is ever
overwritten.

A layered copy has the frames of each fragment in such an order that any prefix
decodes, so *steady-serve*(8) can lower its frame rate and read less. Its name
ends in *.steady*. Other programs can read it only through the server, or after
*steadyctl-export*(1). A transport stream cannot be layered.

A striped copy lies on several disks, a round of play on each in turn. It needs
the package *steady-serve*; see *steady-cluster*(7).

# OPTIONS

*-l*, *--layers*
	Make a layered copy.

*-f*, *--fragment* _DURATION_
	The same, with fragments of this length of play, from 250ms to 60s. The
	default is 4s. A multiple of the time between key frames is best.

*-J*, *--json*
	Print JSON.

*-d*, *--depot* _DIRECTORY_
	Stripe it; give one on each disk. _DESTINATION_ gets only the layout, whose
	name ends in *.steady-stripes*.

*-C*, *--cluster* _FILE_
	Stripe it over this cluster's nodes. _DESTINATION_ is its path in URLs.

*--copies* _COUNT_
	1, or 2 to survive the loss of a disk or a node.

*--width* _COUNT_
	Over so many depots. The default is all, up to 64.

*--round* _DURATION_
	The play in each fragment, from 250ms to 60s. The default is 2s, or the
	cluster's.

# EXIT STATUS

2 if the file is no media, cannot be layered, or is there already; 9 if there is
no space. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steadyctl-index*(1), *steady-cluster*(7)
