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

A mistake is reported with its file and line.

# WARNINGS

A rule or a path that can give no stream gets a warning on standard error. The
rules are still valid, and the exit status is 0. A warning is given only where the
cause is certain, so a rule with no warning can still fail. *steadyctl-check*(1)
looks more closely at one path. These are the kinds of warning:

*shadowed*
	Earlier rules cover all of its files, programs, users and cgroups. The first rule
	that covers a file decides, so move the narrower rule up. This applies to a rule
	with the rate *none* too.

*missing*
	The path does not exist.

*file-system*, *device*
	The path is on a file system or a device that cannot carry streams, and so is
	all that is mounted below it.

*scheduler*
	No disk under the path uses steady.

*read-only*
	The rule is for writing, and the file system is mounted read-only.

*rate*
	The rate or the fallback is more than the disks under the path transfer at
	their fastest, by their stored profiles.

*probe*
	The rate is *auto* with no fallback, and *steady-probe* is not installed.

*program*
	A program is given by a relative path, which no process has.

# OPTIONS

*-J*, *--json*
	Print an object with *version* and the array *rules*. A rule has *name*,
	*file*, *line*, *paths*, *programs*, *uids*, *cgroups*, *direction*, *auto*,
	*rate_bytes_per_second*, *min_size_bytes*, *priority*, *probation_ns*,
	*on_refusal* and *excluded*, which is true for the rate *none*. Each entry of
	the array *warnings* has *rule*, *kind* and *text*.

# EXIT STATUS

2 for a mistake in the rules. *steadyctl*(1) has the rest.

# SEE ALSO

*steadyctl*(1), *steadyctl-check*(1), *steady-rules*(5), *steadyd*(8)
