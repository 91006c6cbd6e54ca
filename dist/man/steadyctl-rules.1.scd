steadyctl-rules(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-rules - check and show the rules of steadyd

# SYNOPSIS

*steadyctl rules* [*--json*] [_FILE_]

# DESCRIPTION

Reads the rules as *steadyd*(8) would, and shows them with their defaults. They
come from _FILE_, *$STEADY_RULES* or _/etc/steady/rules.conf_. The _.conf_ files in
the matching _.d_ directory, such as _rules.d_, follow.

A mistake is reported with its file and line. A path that does not exist gets a warning.

# OPTIONS

*-J*, *--json*
	Print an object with *version* and the array *rules*. A rule has *name*,
	*file*, *line*, *paths*, *programs*, *uids*, *cgroups*, *direction*, *auto*,
	*rate_bytes_per_second*, *min_size_bytes*, *priority*, *probation_ns*,
	*on_refusal* and *excluded*, which is true for the rate *none*.

# EXIT STATUS

2 for a mistake in the rules. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steady-rules*(5), *steadyd*(8)
