// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/plan/plan.h"
#include "shared/util/alloc.h"

static bool sample(const struct steady_slots *slots, __u64 *offsets,
		   struct steady_schedule *schedule)
{
	struct steady_sampler sampler = steady_sampler_begin(schedule, offsets, slots->slot_ns);

	for (size_t i = 0; i < slots->count; i++) {
		const __u64 bytes = slots->bytes[i];

		if (!steady_sampler_add(&sampler, &bytes, 1))
			return false;
	}
	return steady_sampler_end(&sampler);
}

static enum exit_status load(const struct stream_spec *spec, struct film *film)
{
	struct steady_slots *slots;
	enum exit_status status = spec_load_schedule(spec, &slots);
	__u32 seconds;

	if (status)
		return status;
	seconds = steady_schedule_seconds(slots->count, slots->slot_ns);
	film->path = alloc_printf("%s", spec->schedule_path);
	film->slot_ns = spec->slot_ns;
	film->schedule.offsets = alloc_zeroed((seconds + 1) * sizeof(*film->schedule.offsets));

	if (!seconds || !sample(slots, film->schedule.offsets, &film->schedule))
		status = fail(EXIT_USAGE, "%s: the schedule is past a limit", film->path);
	steady_free_schedule(slots);
	return status;
}

enum exit_status schedule_cache_prepare(struct schedule_cache *cache, struct kind *kind)
{
	struct film *film = cache->films, *end = film + cache->count;
	struct stream_spec *spec = &kind->spec;
	enum exit_status status = spec_check(spec);

	if (status || !spec->schedule_path)
		return status;
	while (film < end &&
	       (film->slot_ns != spec->slot_ns || strcmp(film->path, spec->schedule_path) != 0))
		film++;

	if (film == end) {
		if (cache->count == CACHED_SCHEDULES_MAX)
			return fail(EXIT_USAGE, "a plan can have at most %d different schedules",
				    CACHED_SCHEDULES_MAX);
		cache->count++;
		status = load(spec, film);
	}
	spec->schedule_path = film->path;
	kind->schedule = &film->schedule;
	return status;
}

void schedule_cache_clear(struct schedule_cache *cache)
{
	while (cache->count) {
		struct film *film = &cache->films[--cache->count];

		free(film->path);
		free(film->schedule.offsets);
	}
}
