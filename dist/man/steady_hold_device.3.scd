steady_hold_device(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_hold_device - keep the right to reserve

# SYNOPSIS

```
#include <steady.h>

int steady_hold_device(void);
```

# DESCRIPTION

Opens _/dev/steady_ for all later calls of the process, which then need no right
to open it. It is for a program that is about to give up its privileges. Its
streams still count against the user that it has become. The descriptor is
close-on-exec, and keeps the module loaded.

# RETURN VALUE

0, or a negated error number as in *libsteady*(3).

# SEE ALSO

*libsteady*(3)
