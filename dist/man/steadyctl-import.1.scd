steadyctl-import(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-import - copy a media file into contiguous space, and index it

# SYNOPSIS

*steadyctl import* [_OPTION_]... _FILE_ _DESTINATION_

# DESCRIPTION

Allocates all of the copy at once, fills it, indexes it, and says how many pieces
of the disk it got. _DESTINATION_ is a new name or a directory. The copy appears
only when it is whole and synced, and nothing is ever overwritten.

A file whose sound is stored far from its pictures cannot be layered or striped.
For layering, the limit is 3 s. A transport stream cannot be layered either.
*ffmpeg -i FILE -c copy NEW.mkv* cures both.

## Layered titles

A layered copy is cut into fragments, and the frames of each fragment are stored in
an order in which any prefix decodes. *steady-serve*(8) can then lower the frame
rate by reading less. The copy's name ends in *.steady*, and it holds its own
index. *steadyctl-export*(1), or a plain GET from the server, gives the original back.

A cut moves to a key frame if one is within a quarter of a fragment. A fragment has
at most 4096 frames and 256 MiB. The command prints how much is read at a half, a
quarter and an eighth of the frame rate, which depends on the material:

Only key frames, as in Motion JPEG
	Play is even at any rate, and the saving is in proportion.

H.264, HEVC, MPEG-2 and MPEG-4 with B frames
	The frames that nothing refers to are dropped first. With x264's defaults they
	are about half of the frames, and the smallest. Below that rate, the end of
	each group of pictures freezes.

Other codecs
	Each group of pictures is cut short.

Groups of pictures that are open, or longer than a fragment
	Little is dropped but the frames that nothing refers to.

## Striped titles

A striped copy lies on several disks, with a round of play on each in turn. It may
be layered too. It has at most 131,072 fragments, of up to 256 MiB each. Striping
needs the package *steady-serve*; see *steady-cluster*(7).

# OPTIONS

*-l*, *--layers*
	Make a layered copy.

*-f*, *--fragment* _DURATION_
	Make a layered copy with fragments of this length, from 250ms to 60s. The
	default is 4s. A multiple of the time between key frames is best.

*-J*, *--json*
	Print the keys that *steadyctl-index*(1) does, and *extents*. A layered title
	adds *fragment_ns*, *fragments* and *layers*. A striped title adds *id*,
	*round_ns*, *rounds*, *width* and *copies*.

*-d*, *--depot* _DIRECTORY_
	Stripe the title over these directories, one for each disk. _DESTINATION_ gets
	only the layout, whose name ends in *.steady-stripes*.

*-C*, *--cluster* _FILE_
	Stripe the title over this cluster's nodes. _DESTINATION_ is its path in URLs.

*--copies* _COUNT_
	With 2, keep each column in a second depot, and in a cluster on another node
	where there is one. The default is 1.

*--width* _COUNT_
	Stripe over so many depots. The default is all, up to 64.

*--round* _DURATION_
	The playing time of each fragment, from 250ms to 60s. The default is 2s, or the
	cluster's round. A longer round costs fewer seeks, but more memory and delay.

# EXIT STATUS

2 if the file is not media, cannot be layered, or is there already; 9 if there is
no space. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steadyctl-index*(1), *steady-cluster*(7)
