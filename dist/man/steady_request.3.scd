steady_request(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_request, steady_query - reserve a stream or ask about one, and get the verdict

# SYNOPSIS

```
#include <steady.h>

int steady_request(struct steady_reserve *request, size_t size);

int steady_query(struct steady_reserve *request, size_t size);
```

# DESCRIPTION

*steady_request*() reserves as *steady_reserve*(3) does. *steady_query*()
gives the same answer, and reserves nothing. _size_ is *sizeof(\*request)*. Its fields are:

_fd_, _flags_, _rate_, _mean_rate_, _schedule_, _slots_, _slot_ns_
	As in *steady_reserve*(3). _schedule_ is the array's address.

_offset_
	With *STEADY_RESERVE_OFFSET*, where the program starts.

_loss_ns_
	For a write stream, the most that a power cut may lose. 0 is the disk's
	own bound.

_owner_
	The process that the stream is for, or 0 for the caller. The stream is listed as
	the owner's, and the owner's cgroup pays for the buffer.

_priority_
	From -100 to 100. A disk that has become too slow revokes the lowest first,
	and among equals the youngest.

_runs_, _nr_runs_
	The address and length of an array of *struct steady_run*: the only parts of
	the file that will be read, in order and in multiples of 4096 bytes. There may
	be up to 131,072. The rate or schedule counts only their bytes. Nothing between
	them is read or held, and crossing a gap is not a jump. Each gap is charged as
	a seek, so on a hard disk it pays to skip only about a megabyte or more. Where
	pages are larger than 4096 bytes, the pages at both ends of a run are read and held
	whole, beyond the memory that is reserved.

_viewing_, _lead_ns_
	With *STEADY_RESERVE_VIEWING*, the viewing that the stream is to follow, and how
	many seconds of data its reader takes at once. See *steady_watch*(3).

Both calls fill in _request->verdict_, on success and on a refusal:

_refusal_
	Why the stream was refused, as an *enum steady_refusal*, or 0.

_rate_fit_
	After a refusal or a query, the highest constant rate that would fit now.

_time_ns_, _buffer_bytes_
	What the rate takes of each cycle, and of the memory limit.

_io_bytes_, _period_ns_
	The stream's IO. With *O_DIRECT*, the program should issue one such IO in
	each period, and may be two ahead.

_loss_ns_
	The bound on loss, or the tightest that would fit.

# RETURN VALUE

*steady_request*() returns the stream's descriptor, and *steady_query*() 0 if
the stream would fit. Otherwise they return a negated error number.

# ERRORS

Those of *steady_reserve*(3), and:

*-EINVAL*
	The priority is out of range.

*-ETIME*
	The rate fits, but not with that bound on loss.

*-ESRCH*, *-EPERM*
	The owner does not have this open file, or is another user's and the caller
	lacks *CAP_SYS_ADMIN*. Or the priority is above 0, and the caller has neither
	that nor *CAP_SYS_NICE*.

# SEE ALSO

*libsteady*(3), *steady_reserve*(3), *steady_refusal_text*(3)
