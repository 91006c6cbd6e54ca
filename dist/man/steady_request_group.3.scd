steady_request_group(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_request_group, steady_wait_buffered - reserve streams together, and start them in step

# SYNOPSIS

```
#include <steady.h>

int steady_request_group(struct steady_reserve *requests,
        int *streams, unsigned int count, size_t entry_size,
        unsigned int flags, unsigned int *failed);

int steady_wait_buffered(const int *streams, unsigned int count,
        int timeout_ms);
```

# DESCRIPTION

*steady_request_group*() admits all of _count_ requests or none. There are up to
*STEADY_GROUP_MAX*, of any kinds and on any disks, and _entry_size_ is
*sizeof(\*requests)*. The descriptors go to _streams_, and are independent from
then on. With *STEADY_GROUP_QUERY* in _flags_, it only asks.

*STEADY_GROUP_MAX* is 64. Each request is judged as if those before it had been
admitted. A query, or a group that is refused, can shorten the periods of other
streams, which are lengthened again later.

Unless _failed_ is NULL, it gets the index of the request at fault, or _count_
if no one request is.

*steady_wait_buffered*() waits until the buffer of each stream has been filled.
A negative timeout waits for ever, and a signal does not end the wait.

# RETURN VALUE

0, or a negated error number.

# ERRORS

*steady_request_group*() fails as *steady_request*(3) does for the request at
fault. *steady_wait_buffered*() fails with *-ETIMEDOUT*, or with *-ENODEV* as
soon as a stream is revoked.

# SEE ALSO

*libsteady*(3), *steady_request*(3)
