steadyctl-export(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-export - get the media file back out of a layered or striped title

# SYNOPSIS

*steadyctl export* [_OPTION_]... _FILE_ _DESTINATION_

# DESCRIPTION

Writes the file that *steadyctl import* was given, byte for byte.
_DESTINATION_ is a new name or a directory. Nothing is overwritten.

A striped title of this machine is named by its *.steady-stripes* file. Its
checksums are verified, and where one is wrong the second copy is read.

# OPTIONS

*-C*, *--cluster* _FILE_
	The title is one of this cluster's, and is named by its path in URLs.

*-d*, *--depot* _DIRECTORY_
	Where a depot of this machine has moved to.

# SEE ALSO

*steadyctl*(1), *steadyctl-import*(1)
