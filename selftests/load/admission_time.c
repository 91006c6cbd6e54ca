// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include <steady.h>

#include "../lib/clock.h"
#include "fields.h"
#include "admission_time.h"

/* Each asks for a quarter more than the last, so that some only just fit or only just do not. */
#define ATTEMPTS 48
#define GROWTH 1.25
#define REST_NS (20 * MS)

/* Otherwise the clock would count the players' turns on the one CPU. */
static void set_policy(int policy)
{
	struct sched_param parameters = { .sched_priority = sched_get_priority_min(policy) };

	if (sched_setscheduler(0, policy, &parameters))
		err(1, "sched_setscheduler");
}

struct json_object *time_admissions(const struct load_player *player)
{
	uint64_t *schedule = film_schedule(player->film, player->first_slot);
	struct json_object *report = json_object_new_object();
	int64_t admission_ns[ATTEMPTS], refusal_ns[ATTEMPTS];
	int admissions = 0, refusals = 0;

	for (int i = 0; i < ATTEMPTS; i++) {
		int64_t began, took;
		int stream;

		set_policy(SCHED_FIFO);
		began = now_ns();
		stream = steady_reserve_schedule(player->base.file, schedule, player->film->slots,
						 player->film->slot_ns, STEADY_RESERVE_OFFSET);
		took = now_ns() - began;
		if (stream >= 0) {
			admission_ns[admissions++] = took;
			close(stream);
		} else if (stream == -EBUSY) {
			refusal_ns[refusals++] = took;
		} else {
			errno = -stream;
			err(1, "cannot reserve a schedule");
		}
		set_policy(SCHED_OTHER);
		for (int64_t slot = 0; slot < player->film->slots; slot++)
			schedule[slot] *= GROWTH;
		sleep_until(now_ns() + REST_NS);
	}
	free(schedule);

	add_count(report, "admitted", admissions);
	add_count(report, "refused", refusals);
	add_times(report, "admission_ms", admission_ns, admissions);
	add_times(report, "refusal_ms", refusal_ns, refusals);
	return report;
}
