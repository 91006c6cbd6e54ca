steady_change_rate(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_change_rate - change a stream's rate

# SYNOPSIS

```
#include <steady.h>

int steady_change_rate(int stream, struct steady_set_rate *request,
        size_t size);
```

# DESCRIPTION

Gives the stream _request->rate_ and, if the rate varies, _request->mean_rate_.
It fills in _request->verdict_ as if the present rate had been given back first.
A lower rate is never refused, and a refused stream keeps its rate.

# RETURN VALUE

0, or a negated error number.

# ERRORS

*-EBUSY*
	The disk has no room.

*-EINVAL*, *-ERANGE*
	The stream has a schedule, or the rate is wrong as for *steady_reserve*(3).

*-ENODEV*, *-EIO*
	The stream is revoked.

# SEE ALSO

*libsteady*(3), *steady_request*(3)
