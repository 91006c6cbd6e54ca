steady_reserve(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_reserve, steady_reserve_peak, steady_reserve_schedule - reserve a rate for an open file

# SYNOPSIS

```
#include <steady.h>

int steady_reserve(int fd, uint64_t bytes_per_second,
        unsigned int flags);

int steady_reserve_peak(int fd, uint64_t peak_rate,
        uint64_t mean_rate, unsigned int flags);

int steady_reserve_schedule(int fd, const uint64_t *slot_bytes,
        size_t slots, uint64_t slot_ns, unsigned int flags);
```

# DESCRIPTION

*steady_reserve*() reserves a constant rate for the open file _fd_, whose open
mode makes it a read or a write stream. The program goes on reading or writing
_fd_ itself. What it takes beyond the rate is best effort.

*steady_reserve_peak*() reserves a rate that varies, in bytes per second, and
its peak is guaranteed.

*steady_reserve_schedule*() reserves the bytes that are read in each of _slots_
slots of _slot_ns_ nanoseconds, from the start of the file. The array may be
freed when the call returns.

The last two are for read streams without *O_DIRECT*. _flags_ is 0, or any of:

*STEADY_RESERVE_READ*
	Make a read stream of a file that is open for reading and writing.

*STEADY_RESERVE_STATISTICAL*
	Guarantee only _mean_rate_. The rest comes out of slack.

*STEADY_RESERVE_BURSTS*
	For a schedule that comes to the disk only now and then. Each second's bytes
	are in memory when that second begins. The stream is charged a seek for each
	second that has bytes, and nothing for the seconds between.

*STEADY_RESERVE_TIED*
	The stream outlives its descriptor, and ends within 0.1 s of the file's last
	*close*(2). Until then it holds the file open, so an unmount in that moment
	finds the file system busy. The file's locks do not wait for that.

*STEADY_RESERVE_MAPPED*
	A tied read stream goes on also while the file is mapped.

# RETURN VALUE

The stream's descriptor, or a negated error number. Closing the descriptor ends
the reservation.

# ERRORS

*-EBUSY*
	The disk has run out of time, memory or streams, or has fallen behind. Or the user
	is at a limit, or the memory cgroup has no room for the buffer.

*-ENODEV*, *-ENODATA*
	A disk under the file does not use steady, or has no curve.

*-ENXIO*
	The file is on a stacked device that has not been enabled.

*-EOPNOTSUPP*
	The file system, the disk or the way that the file is open is not supported, or
	the stacked device hides whose such writes are.

*-EALREADY*
	This open file already has that stream, or another write stream or stream
	with *O_DIRECT*.

*-EFBIG*
	The file is too fragmented, or the schedule too long.

*-ENOBUFS*, *-EIO*
	The disk's queue is too short, or the watchdog has fired.

*-EBADF*, *-EISDIR*, *-ESPIPE*
	_fd_ is not open, is a directory, or is a pipe, a socket or a device.

*-EINVAL*, *-ERANGE*
	The rate is 0 or below its mean, or is above *STEADY_RATE_MAX*.

# EXAMPLES

```
int fd = open("film.mkv", O_RDONLY);
int stream = steady_reserve(fd, 1000000, 0);

if (stream < 0)
        fprintf(stderr, "no guarantee: %s\\n", strerror(-stream));
```

# SEE ALSO

*libsteady*(3), *steady_request*(3), *steady_load_schedule*(3)
