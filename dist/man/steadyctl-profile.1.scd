steadyctl-profile(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-profile - measure a disk, or load or show its profile

# SYNOPSIS

*steadyctl profile* [*--no-load*] [*--scratch* _FILE_] _DISK_++
*steadyctl profile --load* [*--file* _FILE_] _DISK_++
*steadyctl profile --show* {_DISK_ | *--file* _FILE_}

# DESCRIPTION

Measures what IO costs on a disk, stores that profile by the disk's identity,
loads the curve into the module, and prints it. No stream is admitted without a
curve.

A measurement takes up to a minute, needs a fairly quiet disk, and is safe on a
mounted one. Without *--scratch* it only reads.

# OPTIONS

*-s*, *--scratch* _FILE_
	Measure writes too, in _FILE_: a new file on _DISK_, which is then removed.

*--no-load*
	Only measure and store. This needs neither the module nor steady selected.

*--load*
	Load the stored profile, and do not measure.

*--show*
	Print the stored profile, and change nothing.

*-f*, *--file* _FILE_
	With *--load* or *--show*, take _FILE_ in place of the stored profile. It
	must be of a disk of the same size.

*-J*, *--json*
	Print the profile as it is stored.

*-S*, *--svg*
	Print a plot of its curves.

*-q*, *--quiet*
	Print neither progress nor the profile.

# EXIT STATUS

6 if other IO spoiled the measurement, and 7 if the profile is damaged or of a
disk of another size. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steadyctl-enable*(1), *steadyctl-plan*(1)
