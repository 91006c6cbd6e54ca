steady_set_curve(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_set_curve, steady_set_stack - tell the module about a disk or a stacked device

# SYNOPSIS

```
#include <steady.h>

int steady_set_curve(const struct steady_load_curve *request,
        size_t size);

int steady_set_stack(const struct steady_load_stack *request,
        size_t size);
```

# DESCRIPTION

*steady_set_curve*() gives the disk that is open as _request->fd_ its curve, which
says what IO costs. It lasts until the disk changes scheduler.

*steady_set_stack*() says which disks the stacked device _request->fd_ lies on,
in _request->count_ spans. A count of 0 takes the stack away. Streams whose data
may now lie on a disk where they have no leg are revoked.

*steadyctl*(1) and *steadyd*(8) make both calls, so few other programs need them.

# RETURN VALUE

0, or a negated error number.

# ERRORS

*-EPERM*
	The caller lacks *CAP_SYS_ADMIN* in the initial user namespace.

*-EBADF*, *-ENOTBLK*
	The descriptor is not that of a block device.

*-EINVAL*, *-EFBIG*
	The curve or a span breaks a rule of _<linux/steady.h>_, or there are too
	many spans or disks.

*-ENODEV*, *-EMEDIUMTYPE*
	The curve's disk does not use steady, or has another size.

*-EBUSY*
	The admitted streams would not fit under the curve.

# SEE ALSO

*libsteady*(3), *steadyctl-enable*(1), *steadyctl-profile*(1)
