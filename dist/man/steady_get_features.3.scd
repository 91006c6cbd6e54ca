steady_get_features(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_get_features - ask what the loaded module can do

# SYNOPSIS

```
#include <steady.h>

int steady_get_features(struct steady_features *features,
        size_t size);
```

# DESCRIPTION

Sets _features->features_ to the module's *STEADY_FEATURE_\** bits, and
_features->reserve_flags_ to the flags that a reservation may carry.

# RETURN VALUE

0, or a negated error number: *-ENOENT* if the module is not loaded.

# SEE ALSO

*libsteady*(3), *steady_reserve*(3)
