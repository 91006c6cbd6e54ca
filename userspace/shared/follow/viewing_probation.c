// SPDX-License-Identifier: GPL-2.0
#include "shared/follow/viewing.h"

/* A scan of a busy disk waits for it all the time, and would otherwise outlast any probation. */
#define GREEDY_PROBATIONS 3
/* It reads less than this of a file. */
#define HEADER_BYTES (256 * KIB)

static bool passes_probation(struct viewing *viewing, const struct pace_sample *now)
{
	const int64_t probation_ns = viewing->terms.probation_ns;
	const int64_t lasted_ns = now->at_ns - viewing->trial.at_ns;
	const bool reads_on = now->jumps == viewing->trial.jumps &&
			      (viewing->series.is_known || pace_reads_on(&viewing->trial, now));
	uint64_t bytes;
	bool is_racing;

	if (viewing->has_passed || !probation_ns)
		return true;
	if (now->jumps == viewing->trial.jumps &&
	    (lasted_ns < probation_ns - (int64_t)STEADY_ANNOUNCE_NS / 8 ||
	     now->read_bytes == viewing->trial.read_bytes))
		return false;
	if (!reads_on) {
		viewing->trial = *now;
		return false;
	}

	/* The first window shows what it takes. */
	if (viewing->pace.gap_ns && !viewing->pace.peak)
		return false;
	bytes = now->read_bytes - viewing->trial.read_bytes;
	is_racing = (double)bytes * NSEC_PER_SEC >
		    2.0 * PACE_GROWTH_MAX * (double)viewing_base(viewing) * (double)lasted_ns;
	viewing->has_passed =
		viewing->pace.rested_ns || lasted_ns >= GREEDY_PROBATIONS * probation_ns ||
		(!is_racing && (pace_rests(&viewing->trial, now) || bytes >= HEADER_BYTES));
	return viewing->has_passed;
}

bool viewing_deserves_stream(struct viewing *viewing, const struct pace_sample *now)
{
	const struct steady_viewing_info *info = &viewing->info;

	if (info->size < viewing->terms.min_size && !viewing->series.is_known) {
		viewing->unserved = UNSERVED_SMALL;
		return false;
	}
	if (pace_is_far_ahead(&viewing->pace, viewing_base(viewing))) {
		viewing->unserved = UNSERVED_COPIED;
		return false;
	}
	if (viewing->unserved == UNSERVED_SMALL)
		viewing->unserved = UNSERVED_SCANNED;
	if (!pace_rests(&viewing->trial, now) && !viewing->has_passed &&
	    info->read_bytes >= info->size)
		viewing->unserved = UNSERVED_COPIED;
	return passes_probation(viewing, now) && now->at_ns >= viewing->retry_ns;
}
