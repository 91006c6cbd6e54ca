steady_listen(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_listen, steady_request_listen - hear of refusals, misses and revocations

# SYNOPSIS

```
#include <steady.h>

int steady_listen(size_t entry_size);

int steady_request_listen(const struct steady_listen *request,
        size_t size);
```

# DESCRIPTION

Makes a descriptor from which *read*(2) takes a *struct steady_event* for each
refusal, miss and revocation on any disk. _entry_size_ is that structure's
*sizeof*. Skip an event whose _kind_ is unknown.

*steady_request_listen*() also takes flags. With *STEADY_LISTEN_LIFETIMES*, there is
an event for each stream that begins or ends. That of an end has the stream's
length, its misses, what its program took, and how much of that was beyond its rate.

A miss is reported when its stall is over, or every 10 s while that lasts. _late_ns_
is then the length of the whole stall, and _reason_ an *enum steady_miss_cause*.

The descriptor is close-on-exec, never blocks, and polls *POLLIN* while there
are events. It keeps up to 256, and an event's _lost_ counts those before it that
had no room. Without *CAP_SYS_ADMIN*, the caller hears only of its own user's
streams.

# RETURN VALUE

The descriptor, or a negated error number.

# ERRORS

*-EMFILE*
	The user has 64 such descriptors.

# SEE ALSO

*libsteady*(3), *steady_get_stream*(3), *steady_refusal_text*(3)
