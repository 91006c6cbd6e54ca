steady_replan(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_replan - give a stream another schedule, and other runs

# SYNOPSIS

```
#include <steady.h>

int steady_replan(int stream, struct steady_replan *request, size_t size);
```

# DESCRIPTION

Gives back the stream's schedule and admits another in one step, so that no other
program can take its room. The request's _schedule_, _slot_ns_, _slots_, _runs_
and _nr_runs_ are as in *steady_request*(3). The stream joins the new schedule
where its reader is, and keeps its buffer as far as that has no hole.

# RETURN VALUE

0, or a negated error number. The stream is then as it was.

# ERRORS

*-EBUSY*
	The new schedule does not fit; _request->verdict_ says why.

*-EINVAL*
	The stream has no schedule or is tied, or the request is malformed.

*-EXDEV*
	The runs lie on a disk of a stack on which the stream has no leg.

# SEE ALSO

*libsteady*(3), *steady_seek*(3)
