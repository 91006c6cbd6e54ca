// SPDX-License-Identifier: GPL-2.0
#include "shared/follow/viewing.h"
#include "shared/util/units.h"

/* A read that takes this long is a stall for most players. One line tells of so much time. */
#define STALL_NS NSEC_PER_SEC
#define STALL_TOLD_NS (10 * NSEC_PER_SEC)

/* Many short waits add up to a stall too. */
void viewing_tell_late_start(const struct viewing *viewing)
{
	const struct subject subject = viewing_subject(viewing);
	const int64_t waited_ns = viewing_sample(viewing).busy_ns;

	if (waited_ns >= STALL_NS && !viewing->has_had_stream && !viewing->is_refusal_told &&
	    !viewing_is_copy(viewing))
		history_note(&subject, "its reads waited for %s in all before it had a stream",
			     format_time(waited_ns).text);
}

void viewing_tell_shortage(struct viewing *viewing, uint64_t need, const char *cause)
{
	const struct subject subject = viewing_subject(viewing);

	if (!viewing->is_shortage_told)
		history_note(&subject, "it needs %s and keeps %s, so it may stall: %s",
			     format_rate(need).text, format_rate(viewing->info.rate).text, cause);
	viewing->is_shortage_told = true;
}

static const char *explain_wait(const struct viewing *viewing)
{
	static const char *const texts[] = {
		[UNSERVED_REFUSED] = "it has been refused a stream",
		[UNSERVED_SMALL] = "it has no stream, being smaller than its rule's min-size",
		[UNSERVED_SCANNED] =
			"it had not yet read on in order for long enough to get a stream",
		[UNSERVED_COPIED] = "it has no stream, since it reads like a copy",
		[UNSERVED_NO_RATE] = "it has no stream, since its rate is not known",
		[UNSERVED_UNREACHABLE] = "it has no stream, since it could not be opened",
	};

	if (viewing->info.stream)
		return "it had got ahead of its stream, unless a miss is told";
	if (viewing->has_passed && !viewing->base)
		return texts[UNSERVED_NO_RATE];
	return NAME_OF(texts, viewing->unserved) ?: texts[UNSERVED_SCANNED];
}

/* Copies and scans wait all the time, and nobody wonders why. */
void viewing_tell_wait(struct viewing *viewing)
{
	const struct subject subject = viewing_subject(viewing);
	const struct steady_viewing_info *info = &viewing->info;

	if (info->waits == viewing->waits_told)
		return;
	viewing->waits_told = info->waits;
	if ((int64_t)info->wait_ns < STALL_NS || viewing_is_copy(viewing) ||
	    (viewing->wait_told_ns && viewing->seen_ns - viewing->wait_told_ns < STALL_TOLD_NS) ||
	    (viewing->unserved == UNSERVED_SMALL && !is_media_name(viewing->path)))
		return;
	viewing->wait_told_ns = viewing->seen_ns;
	history_note(&subject, "a read waited for %s: %s", format_time((int64_t)info->wait_ns).text,
		     explain_wait(viewing));
}
