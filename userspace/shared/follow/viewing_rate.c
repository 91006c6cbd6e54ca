// SPDX-License-Identifier: GPL-2.0
#include "shared/follow/viewing.h"
#include "shared/util/units.h"

static void tell_no_rate(const struct viewing *viewing, const char *cause)
{
	const struct subject subject = viewing_subject(viewing);

	if (journal_admits(TOPIC_OBSTACLE))
		journal_write(TOPIC_OBSTACLE, &subject, "cannot tell its rate: %s; it gets %s",
			      cause,
			      viewing->terms.rate      ? format_rate(viewing->terms.rate).text :
			      viewing->series.is_known ? "what it is seen to read" :
							 "no stream, for want of a fallback");
}

/* Takes what the rate cache has to say. An indexed file waits for its schedule. */
static void take_estimate(struct viewing *viewing, const struct estimate *estimate)
{
	if (estimate->state == ESTIMATE_PENDING) {
		viewing->base = estimate->is_indexed ? 0 : viewing->terms.rate;
		viewing->is_guess = true;
		return;
	}
	if (estimate->state == ESTIMATE_KNOWN) {
		viewing->base = estimate->rate;
		viewing->is_guess = estimate->is_guess || viewing->series.is_known;
	} else if (estimate->state == ESTIMATE_FAILED) {
		tell_no_rate(viewing, estimate->why.text);
		viewing->base = viewing->terms.rate;
		viewing->is_guess = true;
		viewing->unserved = UNSERVED_NO_RATE;
	}
	if (!estimate->is_refining)
		viewing->probed = (struct file_version){ 0 };
}

/*
 * The version stays the same, or a file that grows would be probed for ever. A stream cannot
 * change from a rate to a schedule, and a schedule is of one file.
 */
struct steady_slots viewing_find_rate(struct viewing *viewing, int fd, const struct statx *status)
{
	const bool may_schedule = !viewing->info.stream && !viewing->series.is_known;
	struct estimate estimate = { 0 };

	if (!viewing->terms.is_auto)
		return estimate.schedule;

	if (viewing->unserved != UNSERVED_NO_RATE &&
	    (may_schedule || !viewing->base || viewing->probed.id.inode)) {
		if (!viewing->probed.id.inode)
			viewing->probed = file_version_of(status);
		estimate =
			rate_cache_get(&viewing->probed, fd, may_schedule ? viewing->path : NULL);
		take_estimate(viewing, &estimate);
	}

	/* A segment may have no header of its own, but its player asks for each in its time. */
	if (!viewing->base && viewing->unserved == UNSERVED_NO_RATE && viewing->series.is_known &&
	    !viewing->pace.greedy && viewing->pace.rates[1])
		viewing->base = MAX(viewing->pace.rates[0], viewing->pace.rates[1]) * 3 / 2;
	return may_schedule ? estimate.schedule : (struct steady_slots){ 0 };
}
