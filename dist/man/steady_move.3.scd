steady_move(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_move, steady_request_move - move a stream to the next file

# SYNOPSIS

```
#include <steady.h>

int steady_move(int stream, int fd);

int steady_request_move(int stream, struct steady_move *request,
        size_t size);
```

# DESCRIPTION

*steady_move*() moves a stream and its reservation to the open file _fd_. That
must be on the same file system, and open like the last, which may then be
closed. The stream is not admitted again, so a full disk does not refuse a move.

A write stream's old file is written out and trimmed in the background, within its
bound on loss. A read stream starts on the new file as after a jump.

*steady_request_move*() takes _request->fd_ and, with *STEADY_RESERVE_OFFSET* in
_request->flags_, _request->offset_. It fills in _request->verdict_, and sets
*STEADY_MOVED_SHORT* in _request->result_ if the new file costs more than the
disk has room for. The rest then comes out of slack.

# RETURN VALUE

0, or a negated error number. The stream then stays as it was.

# ERRORS

Those of *steady_reserve*(3) that are about the file, and:

*-EXDEV*
	The file is on another file system, or on a disk of a stack on which the stream
	has no leg.

*-EINVAL*
	The stream has a schedule.

*-ESRCH*
	The stream's owner does not have this open file.

*-ENODEV*, *-EIO*
	The stream is revoked.

# SEE ALSO

*libsteady*(3), *steady_reserve*(3), *steadyctl-record*(1)
