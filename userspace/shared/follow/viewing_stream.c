// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "shared/follow/lookup_ahead.h"
#include "shared/follow/viewing.h"
#include "shared/util/clock.h"
#include "shared/util/scoped.h"
#include "shared/util/units.h"

/* Room may come at any time. Other causes wait for an administrator. */
#define RETRY_BUSY_NS (2 * NSEC_PER_SEC)
#define RETRY_NS (5 * NSEC_PER_SEC)
#define PUT_OFF_NS NSEC_PER_SEC

/* A scan of a busy disk waits for it all the time, and would otherwise outlast any probation. */
#define GREEDY_PROBATIONS 3
/* It reads less than this of a file. */
#define HEADER_BYTES (256 * KIB)

/* A read that takes this long is a stall for most players. One line tells of so much time. */
#define STALL_NS NSEC_PER_SEC
#define STALL_TOLD_NS (10 * NSEC_PER_SEC)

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
static struct steady_slots find_rate(struct viewing *viewing, int fd, const struct statx *status)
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

static void refuse(struct viewing *viewing, const struct steady_reserve *request, int error)
{
	const struct subject subject = viewing_subject(viewing);

	viewing->retry_ns = clock_now_ns() + (error == -EBUSY ? RETRY_BUSY_NS : RETRY_NS);
	viewing->unserved = UNSERVED_REFUSED;
	if (!viewing->is_refusal_told)
		tell_not_reserved(viewing_table.config, &subject, viewing_file(viewing), request,
				  error);
	viewing->is_refusal_told = true;
	favour_end(viewing);
}

/* In a crowd, the disk may be too busy with others' starts for a moment. */
static bool is_put_off(struct viewing *viewing, const struct steady_verdict *verdict)
{
	if (verdict->refusal != STEADY_REFUSAL_BEHIND)
		viewing->put_off_ns = 0;
	else if (!viewing->put_off_ns)
		viewing->put_off_ns = viewing->seen_ns;
	return viewing->put_off_ns && viewing->seen_ns - viewing->put_off_ns < PUT_OFF_NS;
}

/* A refusal counts only once the room that others would give up has been tried, and only once. */
static int request_stream(struct viewing *viewing, struct steady_reserve *request)
{
	const struct steady_reserve asked = *request;
	int ret;

	do {
		*request = asked;
		ret = steady_query(request, sizeof(*request));
	} while (ret == -EBUSY && room_make(viewing, &request->verdict));
	if (is_put_off(viewing, &request->verdict))
		return -EAGAIN;
	if (ret && (viewing->is_refusal_told || pace_yields(&viewing->pace)))
		return ret;
	*request = asked;
	return steady_request(request, sizeof(*request));
}

static void begin(struct viewing *viewing)
{
	const struct subject subject = viewing_subject(viewing);
	struct stream_ids *stream_ids = viewing_table.config->stream_ids;

	history_begin(viewing->info.stream, &subject, viewing->is_guess);
	if (stream_ids)
		stream_ids_add(stream_ids, viewing->info.stream);
	viewing->has_had_stream = true;
	viewing->has_passed = true;
}

/* Many short waits add up to a stall too. */
static void tell_late_start(const struct viewing *viewing)
{
	const struct subject subject = viewing_subject(viewing);
	const int64_t waited_ns = viewing_sample(viewing).busy_ns;

	if (waited_ns >= STALL_NS && !viewing->has_had_stream && !viewing->is_refusal_told &&
	    !pace_yields(&viewing->pace))
		history_note(&subject, "its reads waited for %s in all before it had a stream",
			     format_time(waited_ns).text);
}

static void tell_shortage(struct viewing *viewing, uint64_t need, const char *cause)
{
	const struct subject subject = viewing_subject(viewing);

	if (!viewing->is_shortage_told)
		history_note(&subject, "it needs %s and keeps %s, so it may stall: %s",
			     format_rate(need).text, format_rate(viewing->info.rate).text, cause);
	viewing->is_shortage_told = true;
}

/* What a series costs shows only with its first files, so it can be refused until it reads them. */
static void extend(struct viewing *viewing)
{
	const struct steady_reserve request = { .rate = viewing->info.rate,
						.verdict = viewing_extend(viewing) };

	if (!request.verdict.refusal)
		return;
	if (viewing->info.file) {
		tell_shortage(viewing, request.rate,
			      "the disk has no time for the seeks between its next files");
		return;
	}
	viewing_end_stream(viewing);
	refuse(viewing, &request, -EBUSY);

	/* Each try takes a start of the disk's time. */
	viewing->retry_ns += RETRY_NS;
}

static void reserve(struct viewing *viewing, int fd, struct steady_slots slots)
{
	struct steady_reserve request = {
		.fd = fd,
		.flags = STEADY_RESERVE_VIEWING,
		.viewing = viewing->info.id,
		.rate = slots.count ? 0 : pace_rate(&viewing->pace, 0, viewing->base),
		.lead_ns = viewing->pace.lead_ns,
		.priority = viewing->terms.priority,
		.schedule = (uintptr_t)slots.bytes,
		.slot_ns = slots.slot_ns,
		.slots = slots.count,
	};
	auto_close const int stream = request_stream(viewing, &request);

	/* It is gone, somebody else has served it, or it will be asked for again in a moment. */
	if (stream == -ESRCH || stream == -EALREADY || stream == -EAGAIN)
		return;
	if (stream < 0 && pace_yields(&viewing->pace)) {
		viewing->unserved = UNSERVED_COPIED;
		viewing->retry_ns = clock_now_ns() + RETRY_NS;
	} else if (stream < 0) {
		refuse(viewing, &request, stream);
	}
	if (stream < 0 || !viewing_refresh(viewing) || !viewing->info.stream)
		return;

	viewing->lead_ns = (int64_t)request.lead_ns;
	viewing->is_scheduled = slots.count;
	tell_late_start(viewing);
	begin(viewing);
	favour_refund(viewing);
	extend(viewing);
}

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

static bool deserves_stream(struct viewing *viewing, const struct pace_sample *now)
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

/* Opens the viewing's file. Returns -ESTALE if its name has gone to another. */
static int open_file(const struct viewing *viewing, struct statx *status)
{
	const int fd = open_regular(viewing->path, status);

	if (fd < 0 || is_same_file(file_id_of(status), viewing_file(viewing)))
		return fd;
	close(fd);
	return -ESTALE;
}

static void tell_unreachable(struct viewing *viewing, int error)
{
	const struct subject subject = viewing_subject(viewing);

	if (viewing->unserved != UNSERVED_UNREACHABLE && journal_admits(TOPIC_OBSTACLE))
		journal_write(TOPIC_OBSTACLE, &subject, "cannot open it for a stream: %s",
			      strerror(-error));
	viewing->unserved = UNSERVED_UNREACHABLE;
	viewing->retry_ns = clock_now_ns() + RETRY_NS;
}

static void serve(struct viewing *viewing)
{
	struct statx status;
	auto_close const int fd = open_file(viewing, &status);
	struct steady_slots slots;

	if (fd < 0) {
		tell_unreachable(viewing, fd);
		return;
	}
	slots = find_rate(viewing, fd, &status);
	if (viewing->base && !pace_is_far_ahead(&viewing->pace, viewing->base)) {
		/* The module reads where the file lies, and all viewings wait for that. */
		const int former = io_hurry();

		reserve(viewing, fd, slots);
		io_relax(former);
	}
}

static int set_rate(struct viewing *viewing, uint64_t rate, int64_t lead_ns,
		    struct steady_verdict *verdict)
{
	struct steady_tune tune = { .tuning = STEADY_TUNE_RATE, .value = rate, .lead_ns = lead_ns };
	int ret;

	do
		ret = viewing_tune(viewing->info.id, &tune);
	while (ret == -EBUSY && room_make(viewing, &tune.verdict));
	*verdict = tune.verdict;
	if (!ret) {
		viewing->info.rate = rate;
		viewing->lead_ns = lead_ns;
	}
	return ret;
}

/* @former is its base before an estimate changed that. */
static void adapt(struct viewing *viewing, uint64_t former)
{
	const uint64_t rate = viewing->info.rate, need = pace_need(&viewing->pace, rate);
	const uint64_t wanted = pace_rate(&viewing->pace, rate == former ? 0 : rate, viewing->base);
	const int64_t lead_ns = MAX(viewing->pace.lead_ns, viewing->lead_ns);
	struct steady_verdict verdict;

	if (need > PACE_GROWTH_MAX * viewing->base && viewing->pace.greedy > PACE_WINDOWS)
		tell_shortage(viewing, need, "that is over four times the rate of its rule");
	if ((wanted == rate && lead_ns == viewing->lead_ns) || viewing->seen_ns < viewing->retry_ns)
		return;

	if (!set_rate(viewing, wanted, lead_ns, &verdict)) {
		viewing->is_shortage_told = false;
	} else if (verdict.refusal) {
		const char *cause = steady_refusal_text(verdict.refusal);

		/* Some more is better than none. */
		if (verdict.rate_fit > rate && verdict.rate_fit < wanted)
			set_rate(viewing, verdict.rate_fit, lead_ns, &verdict);
		if (viewing->info.rate < MAX(need, viewing->base) || lead_ns != viewing->lead_ns)
			tell_shortage(viewing, wanted, cause);
		viewing->retry_ns = viewing->seen_ns + RETRY_BUSY_NS;
	}
}

/* Its stream was reserved for it before it read, or by a daemon that has since been restarted. */
static void adopt(struct viewing *viewing)
{
	struct steady_stream_info stream;

	if (steady_list_streams(viewing->info.stream - 1, &stream, 1, sizeof(stream)) == 1)
		viewing->is_scheduled = stream.kind & STEADY_STREAM_SCHEDULED;
	viewing->base = viewing->info.rate;
	if (viewing->terms.is_auto && !viewing->is_scheduled && !viewing->info.file)
		viewing->base = 0;
	begin(viewing);
}

static void review_rate(struct viewing *viewing)
{
	const bool was_guess = viewing->is_guess;
	struct statx status;
	auto_close const int fd = open_file(viewing, &status);

	if (fd >= 0)
		find_rate(viewing, fd, &status);
	if (!viewing->base)
		viewing->base = viewing->info.rate;
	if (viewing->is_guess != was_guess) {
		const struct subject subject = viewing_subject(viewing);

		history_begin(viewing->info.stream, &subject, viewing->is_guess);
	}
}

static void keep(struct viewing *viewing)
{
	const uint64_t former = viewing->base;

	if (!viewing->has_had_stream)
		adopt(viewing);
	if (viewing->is_scheduled)
		return;
	if (!viewing->base || viewing->probed.id.inode)
		review_rate(viewing);

	if (pace_is_far_ahead(&viewing->pace, viewing->base)) {
		viewing_end_stream(viewing);
		viewing->unserved = UNSERVED_COPIED;
		return;
	}
	adapt(viewing, former == viewing->base ? 0 : former ?: viewing->info.rate);
	extend(viewing);

	/* It has kept its stream, so another refusal would be news. */
	viewing->is_refusal_told &= viewing->series.is_known && !viewing->info.file;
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
static void tell_wait(struct viewing *viewing)
{
	const struct subject subject = viewing_subject(viewing);
	const struct steady_viewing_info *info = &viewing->info;

	if (info->waits == viewing->waits_told)
		return;
	viewing->waits_told = info->waits;
	if ((int64_t)info->wait_ns < STALL_NS || pace_yields(&viewing->pace) ||
	    (viewing->wait_told_ns && viewing->seen_ns - viewing->wait_told_ns < STALL_TOLD_NS) ||
	    (viewing->unserved == UNSERVED_SMALL && !is_media_name(viewing->path)))
		return;
	viewing->wait_told_ns = viewing->seen_ns;
	history_note(&subject, "a read waited for %s: %s", format_time((int64_t)info->wait_ns).text,
		     explain_wait(viewing));
}

static bool is_left_to_its_program(struct viewing *viewing)
{
	if (!reserves_by_itself(viewing->info.pid, viewing->info.comm))
		return false;
	viewing->has_had_stream = true;
	viewing->retry_ns = viewing->seen_ns + RETRY_NS;
	return true;
}

void viewing_attend(struct viewing *viewing)
{
	const struct pace_sample now = viewing_sample(viewing);

	pace_update(&viewing->pace, &now, viewing_base(viewing));
	tell_wait(viewing);
	if (viewing->info.stream)
		keep(viewing);
	else if (deserves_stream(viewing, &now) && !is_left_to_its_program(viewing))
		serve(viewing);
}

void viewing_go_on(struct viewing *viewing)
{
	if (viewing_refresh(viewing) && viewing->info.stream)
		extend(viewing);
	else
		viewing->series.lookup_ns = 0;
}
