// SPDX-License-Identifier: LGPL-2.1-or-later
#include "steady.h"

const char *steady_refusal_text(uint32_t refusal)
{
	switch (refusal) {
	case STEADY_REFUSAL_NONE:
		return "not refused";
	case STEADY_REFUSAL_DISK_TIME:
		return "not enough disk time is left";
	case STEADY_REFUSAL_MEMORY:
		return "not enough buffer memory is left";
	case STEADY_REFUSAL_STREAMS:
		return "the disk has as many streams as it can have";
	case STEADY_REFUSAL_NO_CURVE:
		return "the disk has not been profiled";
	case STEADY_REFUSAL_NOT_SELECTED:
		return "the disk does not use the steady scheduler";
	case STEADY_REFUSAL_FILE_SYSTEM:
		return "the file system is not supported";
	case STEADY_REFUSAL_OPEN_MODE:
		return "the file is not open in the way that the stream calls for";
	case STEADY_REFUSAL_FRAGMENTS:
		return "the file is too fragmented";
	case STEADY_REFUSAL_SHORT_QUEUE:
		return "the disk's request queue is too short";
	case STEADY_REFUSAL_BYPASSED:
		return "the watchdog has stopped scheduling the disk";
	case STEADY_REFUSAL_LOSS_BOUND:
		return "the bound on loss is too tight";
	case STEADY_REFUSAL_NO_STACK:
		return "steady has not been told which disks this device lies on";
	case STEADY_REFUSAL_STACK_WRITES:
		return "encryption or a mirror hides whose such writes are";
	case STEADY_REFUSAL_ZONED:
		return "zoned disks are not supported";
	case STEADY_REFUSAL_BEHIND:
		return "the disk has fallen behind";
	case STEADY_REFUSAL_USER_TIME:
		return "the user has as much disk time as one may have";
	case STEADY_REFUSAL_USER_MEMORY:
		return "the user has as much buffer memory as one may have";
	case STEADY_REFUSAL_USER_STREAMS:
		return "the user has as many streams as one may have";
	case STEADY_REFUSAL_CHURN:
		return "the user has closed too many streams as soon as they began";
	case STEADY_REFUSAL_CGROUP_MEMORY:
		return "the program's cgroup has too little memory for the buffer";
	default:
		return "refused for a reason that this library does not know";
	}
}

const char *steady_revocation_text(uint32_t revocation)
{
	switch (revocation) {
	case STEADY_REVOKED_NONE:
		return "not revoked";
	case STEADY_REVOKED_DETACHED:
		return "the disk changed scheduler or was removed";
	case STEADY_REVOKED_BYPASSED:
		return steady_refusal_text(STEADY_REFUSAL_BYPASSED);
	case STEADY_REVOKED_RESTACKED:
		return "its file system has moved to, or grown onto, other disks";
	case STEADY_REVOKED_SHED:
		return "the disk has become too slow for all of its streams, or memory too short";
	default:
		return "revoked for a reason that this library does not know";
	}
}

const char *steady_standing_text(uint32_t standing)
{
	switch (standing) {
	case STEADY_STANDING_ADMITTED:
		return "guaranteed";
	case STEADY_STANDING_PAUSED:
		return "paused, and admitted again when its reader goes on";
	case STEADY_STANDING_REFUSED:
		return "the schedule does not fit where it has moved to; only its mean is kept";
	default:
		return "in a standing that this library does not know";
	}
}
