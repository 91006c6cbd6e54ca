steadyctl-export(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-export - get the media file back out of a layered title

# SYNOPSIS

*steadyctl export* _FILE_ _DESTINATION_

# DESCRIPTION

Writes the file that *steadyctl import --layers* was given, byte for byte.
_DESTINATION_ is a new name or a directory. Nothing is overwritten.

# SEE ALSO

*steadyctl*(1), *steadyctl-import*(1)
