// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "lib/media/restore.h"
#include "shared/title/read_plan.h"
#include "shared/util/alloc.h"
#include "shared/util/util.h"

/* A layered title's first fragment is read before play: in a second, or at so many times the mean rate. */
#define PRELOAD_FACTOR 4

/* Returns by how much the runs have grown. */
static uint64_t add_run(struct read_plan *plan, uint64_t start, uint64_t size)
{
	struct steady_run *last = plan->nr_runs ? &plan->runs[plan->nr_runs - 1] : NULL;
	const uint64_t last_end = last ? last->offset + last->length : 0;
	const uint64_t end = roundup(start + size, STEADY_RUN_ALIGN);

	start -= start % STEADY_RUN_ALIGN;
	if (!size || end <= last_end)
		return 0;
	if (last && (start <= last_end || plan->nr_runs == STEADY_RUNS_MAX)) {
		last->length = end - last->offset;
		return end - last_end;
	}

	if (powerof2(plan->nr_runs))
		plan->runs = alloc_array(plan->runs, 2 * plan->nr_runs + 1, sizeof(*plan->runs));
	plan->runs[plan->nr_runs++] = (struct steady_run){ start, end - start };
	return end - start;
}

/* Has @bytes read evenly from one time to another. */
static void spread(struct read_plan *plan, int64_t from_ns, int64_t to_ns, uint64_t bytes)
{
	struct steady_slots *slots = &plan->slots;
	const size_t last =
		MIN(MAX(to_ns - 1, from_ns) / NSEC_PER_SEC, STEADY_SCHEDULE_SECONDS_MAX - 1);

	if (from_ns / NSEC_PER_SEC >= STEADY_SCHEDULE_SECONDS_MAX || !bytes)
		return;
	for (; slots->count <= last; slots->bytes[slots->count++] = 0)
		if (powerof2(slots->count))
			slots->bytes = alloc_array(slots->bytes, 2 * slots->count + 1,
						   sizeof(*slots->bytes));

	for (size_t slot = from_ns / NSEC_PER_SEC; slot < last; slot++) {
		const int64_t end_ns = (slot + 1) * NSEC_PER_SEC;
		const uint64_t part = (uint64_t)((double)bytes * (double)(end_ns - from_ns) /
						 (double)(to_ns - from_ns));

		slots->bytes[slot] += part;
		bytes -= part;
		from_ns = end_ns;
	}
	slots->bytes[last] += bytes;
}

static void plan_keys(struct read_plan *plan, const struct steady_index *index,
		      const struct unit_selection *selection)
{
	struct key_walk keys = { { index, .number = selection->first_unit },
				 .selection = selection };
	const struct steady_unit *unit;

	while ((unit = unit_selection_next_key(&keys))) {
		const int64_t time_ns =
			MAX(unit->time_ns - selection->start_ns, 0) / (int64_t)selection->speed;

		spread(plan, time_ns, time_ns, add_run(plan, unit->stored_offset, unit->span));
	}
}

uint64_t position_prefix(const struct play_position *position,
			 const struct unit_selection *selection,
			 const struct index_fragment *fragment, bool is_first)
{
	return unit_selection_prefix(selection, fragment,
				     is_first && position->starts_low ?
					     unit_selection_lowest_level(selection) :
					     position->level);
}

uint32_t plan_fragment_at(const struct steady_index *index, uint64_t offset)
{
	return steady_fragment_at(index, offset - MIN(offset, index->data_offset));
}

/* Each fragment is read while the one before it plays. */
static void plan_layers(struct read_plan *plan, const struct steady_index *index,
			const struct unit_selection *selection, struct play_position position)
{
	const uint32_t first = plan_fragment_at(index, position.offset);
	int64_t time_ns = position.wait_ns,
		lasts_ns = position.prefix && first ? index->fragments[first - 1].lasts_ns : 0;

	if (!position.prefix)
		plan->offset = index->data_offset + index->fragments[first].offset;

	for (uint32_t i = first; i < index->nr_fragments; i++) {
		const struct index_fragment *fragment = &index->fragments[i];
		const uint64_t prefix = i == first && position.prefix ?
						position.prefix :
						position_prefix(&position, selection, fragment,
								i == first && !position.prefix);
		const uint64_t bytes = add_run(plan, index->data_offset + fragment->offset, prefix);

		if (!lasts_ns)
			lasts_ns = MAX((int64_t)((double)bytes * NSEC_PER_SEC / PRELOAD_FACTOR /
						 (double)index->summary.mean_rate),
				       fragment->frames ? NSEC_PER_SEC : 0);
		spread(plan, time_ns, time_ns + lasts_ns, bytes);
		time_ns += lasts_ns;
		lasts_ns = fragment->lasts_ns;
		if (selection->mode != SEND_BYTES &&
		    fragment->first_unit + fragment->units >= selection->end_unit)
			break;
	}
}

struct read_plan plan_make(const struct title *title, const struct unit_selection *selection,
			   struct play_position position)
{
	const struct steady_index *index = title->index;
	struct read_plan plan = { title->rate, position.cursor_offset,
				  .slots.slot_ns = NSEC_PER_SEC };
	uint64_t bytes = 0;

	if (!index)
		return plan;
	if (selection->mode == SEND_KEYS)
		plan_keys(&plan, index, selection);
	else if (index->nr_fragments)
		plan_layers(&plan, index, selection, position);

	plan.is_special = plan.slots.count;
	if (!plan.is_special) {
		plan.slots = index->summary.schedule;
		return plan;
	}
	for (size_t i = 0; i < plan.slots.count; i++)
		bytes += plan.slots.bytes[i];
	plan.rate = bytes / plan.slots.count + 1;
	return plan;
}

void plan_free(struct read_plan *plan)
{
	if (plan->is_special)
		free(plan->slots.bytes);
	free(plan->runs);
}

struct steady_reserve plan_request(const struct read_plan *plan, int fd)
{
	return (struct steady_reserve){
		.fd = fd,
		.flags = STEADY_RESERVE_OFFSET,
		.offset = plan->offset,
		.rate = plan->slots.count ? 0 : plan->rate,
		.schedule = (uintptr_t)plan->slots.bytes,
		.slot_ns = plan->slots.count ? plan->slots.slot_ns : 0,
		.slots = plan->slots.count,
		.runs = (uintptr_t)plan->runs,
		.nr_runs = plan->nr_runs,
	};
}

int plan_apply(const struct read_plan *plan, int stream, struct steady_verdict *verdict)
{
	const struct steady_reserve request = plan_request(plan, -1);
	struct steady_replan change = { request.schedule, request.slot_ns, request.slots,
					request.runs, .nr_runs = request.nr_runs };
	const int ret = steady_replan(stream, &change, sizeof(change));

	*verdict = change.verdict;
	return ret;
}

struct denial denial_of(int error, const struct steady_verdict *verdict)
{
	if (error >= 0)
		return (struct denial){ 0 };
	if (verdict->refusal)
		return (struct denial){ steady_refusal_text(verdict->refusal), error == -EBUSY };
	if (error == -ENOENT)
		return (struct denial){ .cause = "the steady-iosched module is not loaded" };
	if (error == -EACCES)
		return (struct denial){ .cause = "the server's user is not in the group steady" };
	return (struct denial){ strerrordesc_np(-error), error == -EMFILE || error == -ENOMEM };
}
