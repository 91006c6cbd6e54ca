steady_get_stream(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_get_stream, steady_list_streams - read streams' counters

# SYNOPSIS

```
#include <steady.h>

int steady_get_stream(int stream, struct steady_stream_info *info,
        size_t size);

int steady_list_streams(uint64_t after_id,
        struct steady_stream_info *streams, unsigned int count,
        size_t entry_size);
```

# DESCRIPTION

*steady_get_stream*() fills in _info_, and acknowledges the stream's misses and
readmissions to *poll*(2). Among the fields are _misses_, _revoked_, _standing_,
_position_, _used_bytes_, _excess_bytes_, _ahead_bytes_ and _slack_least_ns_. From
_position_ to _ahead_end_, what
the stream reads of the file is in memory. Do not test for that by a read with
*RWF_NOWAIT*, which on Linux 6.12 starts IO for what is not.

*steady_list_streams*() lists up to _count_ streams whose _id_ is above
_after_id_, by rising _id_. _entry_size_ is *sizeof(\*streams)*. A stream on a
stacked device has an entry for each of its _legs_, all with the same _first_id_.
Without *CAP_SYS_ADMIN*, the caller sees only its own user's streams.

# RETURN VALUE

*steady_get_stream*() returns 0. *steady_list_streams*() returns how many it
listed; fewer than _count_ means that the list has ended. A failure is a negated
error number.

# ERRORS

*-EBADF*, *-ENOTTY*
	_stream_ is no stream's descriptor.

# SEE ALSO

*libsteady*(3), *steady_listen*(3), *steadyctl-status*(1)
