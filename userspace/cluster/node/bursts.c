// SPDX-License-Identifier: GPL-2.0
/*
 * One column's part of a playback, as a stream of the kernel that reads in bursts.
 *
 * The stream is moved by this node's clock and not by fetches. So a spare, which nobody fetches,
 * is as ready as the copy that is in use, and a late fetch puts no schedule out of its place.
 */
#include <poll.h>
#include <sys/uio.h>
#include <unistd.h>

#include "cluster/node/holding.h"
#include "cluster/stripe/head.h"
#include "shared/block/control.h"
#include "shared/util/alloc.h"
#include "shared/util/clock.h"

/* Less two ticks. */
#define HELD_NS ((int64_t)STEADY_BURST_HELD_NS - NSEC_PER_SEC / 5)
#define TIME_MAX_MS (1000LL * STEADY_SCHEDULE_SECONDS_MAX)
#define FILE_PAGES_MAX (INT64_MAX / PAGE_BYTES / 2)

bool burst_list_take(struct burst_list *list, struct json_object *row, int64_t now_ns)
{
	struct json_object *numbers = row_member(row, "bursts");
	const size_t count = array_length(numbers) / 3;
	int64_t last_ms = 0, end = 0;

	*list = (struct burst_list){ 0 };
	if (!count || count > STEADY_RUNS_MAX)
		return false;
	list->items = alloc_array(NULL, count, sizeof(*list->items));
	list->interval_ns =
		MIN(MAX(row_number(row, "interval_ms"), 0), TIME_MAX_MS) * NSEC_PER_MSEC;
	for (size_t i = 0; i < 3 * count; i += 3) {
		const int64_t ms = array_number(numbers, i), page = array_number(numbers, i + 1),
			      pages = array_number(numbers, i + 2);

		if (ms < last_ms || ms > 2 * TIME_MAX_MS || page < end || page > FILE_PAGES_MAX ||
		    pages <= 0 || pages > HEAD_FRAGMENT_BYTES_MAX / PAGE_BYTES)
			return false;
		list->items[list->count++] =
			(struct burst){ now_ns + ms * NSEC_PER_MSEC,
					.run = { page * PAGE_BYTES, pages * PAGE_BYTES } };
		last_ms = ms;
		end = page + pages;
	}
	return true;
}

/*
 * The kernel charges a schedule's mean for as long as it has the stream. So a short one is drawn
 * out to an interval for each burst, or it would be charged as if it came here in each round.
 */
static struct read_plan plan_of(struct burst_list *list, size_t first)
{
	const int64_t now_ns = clock_now_ns();
	const int64_t last_ns = MAX(list->items[list->count - 1].due_ns - now_ns, 0);
	const int64_t drawn_ns =
		MIN((int64_t)(list->count - first), last_ns / MAX(list->interval_ns, 1) + 1) *
		list->interval_ns;
	struct read_plan plan = { .offset = list->items[first].run.offset,
				  .slots = { .count = MAX(last_ns / NSEC_PER_SEC + 1,
							  drawn_ns / NSEC_PER_SEC),
					     .slot_ns = NSEC_PER_SEC },
				  .is_special = true };

	plan.slots.bytes = alloc_zeroed(plan.slots.count * sizeof(*plan.slots.bytes));
	plan.runs = alloc_array(NULL, list->count - first, sizeof(*plan.runs));
	for (struct burst *burst = list->items + first; burst < list->items + list->count;
	     burst++) {
		const int64_t second = MAX(burst->due_ns - now_ns, 0) / NSEC_PER_SEC;

		plan.slots.bytes[second] += burst->run.length;
		plan.runs[plan.nr_runs++] = burst->run;
		burst->gone_ns = now_ns + second * NSEC_PER_SEC + HELD_NS;
	}
	return plan;
}

static void end_stream(struct bursts *bursts)
{
	if (bursts->stream >= 0)
		close(bursts->stream);
	bursts->stream = -1;
}

/* A stream joins a new plan where its reader is, so one that goes back needs a new stream. */
static struct denial reserve(struct bursts *bursts, struct burst_list *list, size_t first)
{
	struct read_plan plan = plan_of(list, first);
	struct steady_reserve request = plan_request(&plan, bursts->fd);
	int ret;

	if (plan.offset < bursts->told)
		end_stream(bursts);
	if (bursts->stream >= 0) {
		ret = plan_apply(&plan, bursts->stream, &request.verdict);
	} else {
		request.flags |= STEADY_RESERVE_BURSTS;
		ret = list == &bursts->list ? control_reserve_again(&request) :
					      steady_request(&request, sizeof(request));
		bursts->stream = MAX(ret, -1);
		bursts->told = plan.offset;
	}
	plan_free(&plan);
	return denial_of(ret, &request.verdict);
}

struct denial bursts_reserve(struct bursts *bursts, struct burst_list *list)
{
	const struct denial denial = reserve(bursts, list, 0);

	if (denial.is_busy)
		return denial;
	if (denial.cause)
		end_stream(bursts);
	free(bursts->list.items);
	bursts->list = *list;
	bursts->next = 0;
	*list = (struct burst_list){ 0 };
	return denial;
}

/* The last page of a column is whole, so the last byte of each run is there to be read. */
static void tell(struct bursts *bursts, const struct steady_run *run)
{
	char byte;

	if (bursts->stream >= 0 && run->offset + run->length > bursts->told &&
	    preadv2(bursts->fd, &(struct iovec){ &byte, 1 }, 1, run->offset + run->length - 1,
		    RWF_NOWAIT) == 1)
		bursts->told = run->offset + run->length;
}

static bool is_revoked(const struct bursts *bursts)
{
	return bursts->stream >= 0 && poll(&(struct pollfd){ .fd = bursts->stream }, 1, 0) > 0;
}

bool bursts_tick(struct bursts *bursts, bool may_retry)
{
	const int64_t now_ns = clock_now_ns();
	struct burst_list *list = &bursts->list;

	while (bursts->next < list->count && list->items[bursts->next].gone_ns <= now_ns)
		bursts->next++;
	if (bursts->next == list->count)
		return false;
	if (bursts->next)
		tell(bursts, &list->items[bursts->next - 1].run);

	if (may_retry && is_revoked(bursts))
		end_stream(bursts);
	if (may_retry && bursts->stream < 0)
		reserve(bursts, list, bursts->next);
	return true;
}

void bursts_close(struct bursts *bursts)
{
	end_stream(bursts);
	close(bursts->fd);
	free(bursts->list.items);
}
