steadyctl-status(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-status - show the disks that use steady, and their streams

# SYNOPSIS

*steadyctl* [*status*] [_OPTION_]... [_DISK_]

# DESCRIPTION

Prints a table of disks and a table of streams. A stream on a stacked device has
a row for each of its legs, which share a *FIRST-ID*. Anyone may list the disks.
Without *CAP_SYS_ADMIN*, only the caller's own streams are listed.

*steadyctl status --help* describes each column.

# OPTIONS

*-d*, *--disks*
	Show only the disks.

*-s*, *--streams*
	Show only the streams.

*-o*, *--output* _LIST_
	Show these columns, by heading or JSON key. *+*_LIST_ adds to the usual
	ones. A table with none of them is left out.

*-O*, *--output-all*
	Show all columns.

*-b*, *--bytes*
	Show exact numbers, in the units that the JSON keys name.

*-n*, *--noheadings*
	Leave the headings out.

*-J*, *--json*
	Print an object with the arrays *disks* and *streams*, and all columns
	unless *--output* is given. An unknown value is *null*.

# EXAMPLES

```
steadyctl --streams -o pid,rate,misses,file
steadyctl --json | jq '.disks[].slack_least_us'
```

# SEE ALSO

*steadyctl*(1), *steadyctl-top*(1), *steadyctl-metrics*(1)
