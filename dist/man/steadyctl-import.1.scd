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

# OPTIONS

*-l*, *--layers*
	Make a layered copy.

*-f*, *--fragment* _DURATION_
	The same, with fragments of this length of play, from 250ms to 60s. The
	default is 4s. A multiple of the time between key frames is best.

*-J*, *--json*
	Print JSON.

# EXIT STATUS

2 if the file is no media, cannot be layered, or is there already; 9 if there is
no space. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steadyctl-index*(1)
