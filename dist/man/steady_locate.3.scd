steady_locate(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_locate - ask where a program is in an open file

# SYNOPSIS

```
#include <steady.h>

int steady_locate(struct steady_locate *request, size_t size);
```

# DESCRIPTION

Sets _request->position_ to where the last buffered *read*(2), *pread*(2) or
*sendfile*(2) through _request->fd_ ended, or else to the file's position. It
sets *STEADY_LOCATED_STREAM* in _request->result_ if the open file has a stream,
*STEADY_LOCATED_WATCHED* if its reads will be told to watchers, and
*STEADY_LOCATED_VIEWED* if some have been.

This tells a player from a program that merely has the file open. It waits for
no IO.

# RETURN VALUE

0, or a negated error number.

# ERRORS

*-EBADF*, *-EISDIR*, *-ESPIPE*
	The descriptor is not open, is a directory, or is a pipe, a socket or a device.

# SEE ALSO

*libsteady*(3), *steady_request*(3), *steady_watch*(3)
