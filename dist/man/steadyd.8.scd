steadyd(8) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyd - look after the disks and rules of the steady IO scheduler

# SYNOPSIS

*steadyd*

# DESCRIPTION

steadyd stays in the foreground, as root. It

- enables the disks that *steadyctl-enable*(1) has recorded, when they appear;
- gives each disk that uses steady its stored profile, or measures it;
- gives streams to other programs' files, by *steady-rules*(5);
- logs each refusal, miss and revocation.

Streams belong to the programs that have the files, so stopping or restarting
steadyd drops none. No open waits for it, unless a rule has *on-refusal = fail*.
Then a second process, *steadyd-gate*, lets an open through after 250 ms at the
latest. If that process stands still for a second, the kernel kills it and every
open goes through.

# OPTIONS

*-h*, *--help*
	Show a summary.

*-V*, *--version*
	Show the version.

# LOG

Lines go to the journal, or else to standard error. Of each kind, 20 are written
in 10 seconds, and the rest are counted. In the journal they have the fields
*STEADY_EVENT* (refusal, miss, revocation or obstacle), *STEADY_FILE*,
*STEADY_DISK*, *STEADY_COMM*, *STEADY_PID* and *STEADY_RULE*, as far as those are
known.

# SIGNALS

*SIGHUP*
	Read the rules, look at every disk, and ask mergerfs for its branches again.

*SIGTERM*, *SIGINT*
	End.

# ENVIRONMENT

*STEADY_RULES*
	In place of _/etc/steady/rules.conf_.

*STEADY_STATE_DIR*
	In place of _/var/lib/steady_, where profiles are stored.

# SEE ALSO

*steadyctl*(1), *steadyctl-rules*(1), *steady-rules*(5)
