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

# REFUSALS

_<linux/steady.h>_ gives the error number that goes with each refusal.

*STEADY_REFUSAL_DISK_TIME*, *STEADY_REFUSAL_MEMORY*, *STEADY_REFUSAL_STREAMS*
	The disk has no time left, the machine has no buffer memory left, or the disk
	has as many streams as it can have.

*STEADY_REFUSAL_USER_TIME*, *STEADY_REFUSAL_USER_MEMORY*, *STEADY_REFUSAL_USER_STREAMS*
	The user has reached the limit on one of those three.

*STEADY_REFUSAL_CGROUP_MEMORY*
	The program's cgroup has too little memory for the buffer.

*STEADY_REFUSAL_CHURN*
	The user has closed too many streams as soon as they began.

*STEADY_REFUSAL_LOSS_BOUND*
	The rate fits, but not with that bound on loss.

*STEADY_REFUSAL_BEHIND*, *STEADY_REFUSAL_BYPASSED*
	The disk has fallen behind, or the watchdog has stopped scheduling it.

*STEADY_REFUSAL_NOT_SELECTED*, *STEADY_REFUSAL_NO_CURVE*, *STEADY_REFUSAL_SHORT_QUEUE*
	The disk does not use steady, has no curve, or has too short a queue.

*STEADY_REFUSAL_NO_STACK*, *STEADY_REFUSAL_STACK_WRITES*
	The module does not know which disks the stacked device lies on, or the device
	hides whose such writes are.

*STEADY_REFUSAL_FILE_SYSTEM*, *STEADY_REFUSAL_ZONED*
	The file system is not supported, or the disk is zoned.

*STEADY_REFUSAL_OPEN_MODE*, *STEADY_REFUSAL_FRAGMENTS*
	The file is not open in the way that the stream needs, or is in too many pieces.

# REVOCATIONS

*STEADY_REVOKED_DETACHED*, *STEADY_REVOKED_BYPASSED*, *STEADY_REVOKED_RESTACKED*
and *STEADY_REVOKED_SHED* are the states of a stream that *steadyctl-status*(1)
describes.

# RETURN VALUE

A static English phrase, for any value, known or not.

# SEE ALSO

*libsteady*(3), *steady_request*(3), *steady_get_stream*(3)
