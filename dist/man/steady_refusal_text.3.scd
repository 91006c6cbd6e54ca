steady_refusal_text(3) "steady" "steady manual"
; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

steady_refusal_text, steady_revocation_text, steady_standing_text - put a reason into words

# SYNOPSIS

```
#include <steady.h>

const char *steady_refusal_text(uint32_t refusal);

const char *steady_revocation_text(uint32_t revocation);

const char *steady_standing_text(uint32_t standing);
```

# DESCRIPTION

These describe the _refusal_ of a verdict, and the _revoked_ and the _standing_
of a *struct steady_stream_info*.

# RETURN VALUE

A static English phrase, for any value, known or not.

# SEE ALSO

*libsteady*(3), *steady_request*(3), *steady_get_stream*(3)
