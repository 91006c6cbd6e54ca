steady_watch(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_watch, steady_watch_fs, steady_get_viewing, steady_tune - give streams to
other programs' viewings

# SYNOPSIS

```
#include <steady.h>

int steady_watch(const struct steady_watch *request, size_t size);

int steady_watch_fs(int watcher,
        const struct steady_watch_fs *request, size_t size);

int steady_get_viewing(int watcher,
        struct steady_viewing_info *viewing, size_t size);

int steady_tune(int watcher, struct steady_tune *request, size_t size);
```

# DESCRIPTION

A viewing is one reader's way through a file, whichever opens, threads and
processes its reads come by. These calls are for a helper such as *steadyd*(8).
_<linux/steady.h>_ describes their fields.

*steady_watch*() makes a watcher: a descriptor from which *read*(2) takes the
64-bit ids of viewings. A viewing is announced at its first read, and then four
times a second while it reads. With _request->ancestor_, the watcher hears only of
that process and its descendants. Without *CAP_SYS_ADMIN*, it hears only of its own
user's viewings.

*steady_watch_fs*() has the module observe the buffered reads of an ext4 or XFS
file system. Files that a process has open for writing too, or with *O_DIRECT*, are
left out, and so are reads through a mapping or through overlayfs.

*steady_get_viewing*() tells which file a viewing reads, who reads it, and at what
pace.

To give it a stream, open the file and call *steady_request*(3) with
*STEADY_RESERVE_VIEWING* and the id in _viewing_. Then close both descriptors. The
stream follows the viewing until that has been idle for 10 s and twice the stream's
_lead_ns_. If the viewing has had only one open, and that is closed, it ends after
2.5 s.

*steady_tune*() lets a viewing's first reads go ahead of bulk work, changes its
stream's rate, appends the next file of a series, or ends the stream.

# RETURN VALUE

*steady_watch*() returns the watcher, and the others 0. A failure is a negated
error number.

# ERRORS

*-ESRCH*
	There is no such process or viewing, or the viewing has no stream.

*-EPERM*
	The viewing is another user's.

*-EMFILE*
	The user has 256 watchers.

*-EOPNOTSUPP*
	The file system is not ext4 or XFS.

*-EBUSY*
	The new rate does not fit.

# SEE ALSO

*libsteady*(3), *steady_request*(3), *steady-rules*(5)
