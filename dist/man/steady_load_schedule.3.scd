steady_load_schedule(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_load_schedule, steady_free_schedule - read a schedule file

# SYNOPSIS

```
#include <steady.h>

int steady_load_schedule(const char *path, uint64_t slot_ns,
        struct steady_slots **slots, char *why, size_t why_size);

void steady_free_schedule(struct steady_slots *slots);
```

# DESCRIPTION

*steady_load_schedule*() reads a schedule from plain text or CSV, and needs no
module. *steady-schedule*(5) describes the format. _slot_ns_ may be 0
if the file says how long a slot is.

The result has the fields _bytes_, _count_ and _slot_ns_, which are the arguments
of *steady_reserve_schedule*(3). *steady_free_schedule*() frees it, and takes
NULL too.

# RETURN VALUE

0, or a negated error number. Unless _why_ is NULL, it then has the line and the
cause as a phrase, in at most _why_size_ bytes.

# ERRORS

Those of *open*(2), and:

*-EBADMSG*
	The file is malformed or ambiguous.

*-EFBIG*, *-ERANGE*
	It is past a limit, such as 36 hours or 8388608 slots.

# SEE ALSO

*libsteady*(3), *steady_reserve_schedule*(3), *steadyctl-cat*(1)
