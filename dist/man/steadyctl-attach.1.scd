steadyctl-attach(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-attach - give streams to the media files of a running process

# SYNOPSIS

*steadyctl attach --rate* _RATE_ [_OPTION_]... _PID_

# DESCRIPTION

Follows a running process and its descendants as *steadyctl-run*(1) does, until
they end or the command is interrupted. Streams that have begun by then last until
their viewings are idle or their recordings are closed.

A descendant whose parent has ended gets no more streams for what it reads.

It needs the right to trace the process, though it never stops it. Where Yama's
_ptrace_scope_ is above 0, that means root.

# OPTIONS

*-r*, *--rate* _RATE_
	The rate of each file, or *auto*.

*--fallback*, *--min-size*, *--include*, *--direction*, *--priority*, *--probation*
	As in *steadyctl-run*(1).

# EXIT STATUS

1 if there is no such process, and 5 without the right to trace it.
*steadyctl*(1) has the rest.

# EXAMPLES

```
steadyctl attach --rate 20Mbit/s "$(pidof -s minidlnad)"
```

# SEE ALSO

*steadyctl*(1), *steadyctl-run*(1), *steady-rules*(5)
