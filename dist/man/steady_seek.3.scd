steady_seek(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_seek, steady_request_seek - admit a schedule again from another place

# SYNOPSIS

```
#include <steady.h>

int steady_seek(int stream, uint64_t offset);

int steady_request_seek(int stream, struct steady_seek *request,
        size_t size);
```

# DESCRIPTION

*steady_seek*() says that the reader of a schedule goes on from _offset_ now. It
does not move the file's position. The kernel notices a pause or a jump by
itself; this is for a program that wants the answer before it reads.

*steady_request_seek*() takes _request->offset_, and fills in _request->verdict_.

# RETURN VALUE

0, or a negated error number. The stream is then where it was.

# ERRORS

*-EBUSY*
	The schedule does not fit from there.

*-EINVAL*
	The stream has no schedule.

*-ENODEV*, *-EIO*
	The stream is revoked.

# SEE ALSO

*libsteady*(3), *steady_reserve_schedule*(3)
