libsteady(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

libsteady - reserve guaranteed-rate disk streams

# SYNOPSIS

```
#include <steady.h>

cc program.c $(pkg-config --cflags --libs libsteady)
```

# DESCRIPTION

A program opens a file and reserves a rate for it. It is refused at once, or it
gets a stream descriptor, and goes on with ordinary calls on the file. The
reservation ends when that descriptor is closed.

The library is a thin layer over the ioctls of _/dev/steady_, and
_<linux/steady.h>_ specifies their structures, flags and errors. It keeps no
state but that of *steady_hold_device*(3), and every call is thread-safe.

Structures grow at the end, so a call that takes one also takes the caller's
*sizeof*. The library hands that size to the kernel, and its symbols are
versioned, so programs, the library and the module can be upgraded in any order.
Zero a structure before filling it in, because a field that the module does not
know must be 0.

# CALLS

*steady_reserve*(3)
	Reserve a constant rate, a peak and a mean, or a schedule.

*steady_request*(3)
	Reserve with every option, learn why not, or only ask.

*steady_request_group*(3)
	Reserve several streams, all or none, and start them in step.

*steady_load_schedule*(3)
	Read a schedule file.

*steady_change_rate*(3), *steady_seek*(3), *steady_move*(3)
	Change a stream's rate, its place in its schedule, or its file.

*steady_replan*(3)
	Give a stream another schedule, and other runs of its file.

*steady_get_stream*(3), *steady_listen*(3)
	Read counters, and hear of refusals, misses and revocations.

*steady_watch*(3)
	Give streams to the viewings of other programs.

*steady_locate*(3)
	Ask where a program is in an open file.

*steady_set_curve*(3)
	Tell the module about a disk or a stacked device.

*steady_hold_device*(3)
	Keep the right to reserve after giving up root.

*steady_get_features*(3)
	Ask what the module can do.

*steady_refusal_text*(3)
	Put a reason into words.

# THE STREAM DESCRIPTOR

It is close-on-exec. Closing that of a write stream waits until the data is on
the disk. *poll*(2) reports:

*POLLIN*, *POLLPRI*
	A miss, or a schedule's readmission, that *steady_get_stream*(3) has not
	yet returned.

*POLLOUT*
	The buffer has been filled since the stream started or last jumped, and will
	last until its next turn.

*POLLHUP*
	The stream is revoked. The file still works, as best effort.

# ERRORS

A call returns a negated error number, and *errno* means nothing. The file still
works after any failure. Any call that needs the module can fail with:

*-ENOENT*
	There is no _/dev/steady_: the module is not loaded.

*-EACCES*
	The caller may not open it. Root and the group *steady* may.

*-EINVAL*, *-E2BIG*
	A structure is too short, or has a flag or a field that the module does not
	know.

# SEE ALSO

*steady*(7), *steady-recording*(7), *libsteady-media*(3), *steadyctl*(1)
