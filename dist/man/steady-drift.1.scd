steady-drift(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-drift - measure how late the frames of a title come

# SYNOPSIS

*steady-drift* [_OPTION_]... _URL_|_FILE_

# DESCRIPTION

Takes a title at the pace of a player, and shows nothing. A frame's drift is how
long after its ideal time it has arrived. The aggregate drift is the sum over
all frames, and the consecutive drift the highest sum over frames that are late
in a row. An interrupt ends play, and the result is still given.

# OPTIONS

*-b*, *--preroll* _DURATION_
	Play begins so long after the first frame has come. The default is 1s.

*-t*, *--time* _DURATION_
	Stop after so much play.

*-p*, *--plot* _FILE_
	Draw the three measures over time, as SVG.

*-u*, *--units*
	Print each frame's drift, as CSV.

*-J*, *--json*
	Print an object with *title*, *first_unit_ns* and the drift: the counts
	*units* and *late_units*, and *most_ns*, *aggregate_ns* and *consecutive_ns*.

*-h*, *--help*
	List the options.

# EXIT STATUS

0 with no drift and 8 with some; 3 if the server has refused or failed, 2 for
wrong usage and 1 for other failures.

# SEE ALSO

*steady-serve*(8)
