// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "shared/follow/lookup_ahead.h"
#include "shared/follow/viewing.h"
#include "shared/util/clock.h"
#include "shared/util/scoped.h"

/* Room may come at any time. Other causes wait for an administrator. */
#define RETRY_BUSY_NS (2 * NSEC_PER_SEC)
#define RETRY_NS (5 * NSEC_PER_SEC)
#define PUT_OFF_NS NSEC_PER_SEC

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
	if (ret && (viewing->is_refusal_told || viewing_is_copy(viewing)))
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

/* What a series costs shows only with its first files, so it can be refused until it reads them. */
static void extend(struct viewing *viewing)
{
	const struct steady_reserve request = { .rate = viewing->info.rate,
						.verdict = viewing_extend(viewing) };

	if (!request.verdict.refusal)
		return;
	if (viewing->info.file) {
		viewing_tell_shortage(viewing, request.rate,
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
	if (stream < 0 && viewing_is_copy(viewing)) {
		viewing->unserved = UNSERVED_COPIED;
		viewing->retry_ns = clock_now_ns() + RETRY_NS;
	} else if (stream < 0) {
		refuse(viewing, &request, stream);
	}
	if (stream < 0 || !viewing_refresh(viewing) || !viewing->info.stream)
		return;

	viewing->lead_ns = (int64_t)request.lead_ns;
	viewing->is_scheduled = slots.count;
	viewing_tell_late_start(viewing);
	begin(viewing);
	favour_refund(viewing);
	extend(viewing);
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
	slots = viewing_find_rate(viewing, fd, &status);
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
		viewing_tell_shortage(viewing, need,
				      "that is over four times the rate of its rule");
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
			viewing_tell_shortage(viewing, wanted, cause);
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
		viewing_find_rate(viewing, fd, &status);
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
	viewing_tell_wait(viewing);
	if (viewing->info.stream)
		keep(viewing);
	else if (viewing_deserves_stream(viewing, &now) && !is_left_to_its_program(viewing))
		serve(viewing);
}

void viewing_go_on(struct viewing *viewing)
{
	if (viewing_refresh(viewing) && viewing->info.stream)
		extend(viewing);
	else
		viewing->series.lookup_ns = 0;
}
