steadyctl-rules(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-rules - check and show the rules of steadyd

# SYNOPSIS

*steadyctl rules* [*--json*] [_FILE_]

# DESCRIPTION

Reads the rules as *steadyd*(8) would, and shows them with their defaults. They
come from _FILE_, *$STEADY_RULES* or _/etc/steady/rules.conf_, and then from the
_.conf_ files in the directory of that name with _.d_ for _.conf_.

A mistake is told by file and line. A path that does not exist gets a warning.

# OPTIONS

*-J*, *--json*
	Print JSON.

# EXIT STATUS

2 for a mistake in the rules. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steady-rules*(5), *steadyd*(8)
