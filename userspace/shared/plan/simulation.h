/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PLAN_SIMULATION_H
#define STEADY_PLAN_SIMULATION_H

#include "model/admission.h"
#include "shared/plan/schedule_cache.h"

enum placement {
	PLACEMENT_SPREAD,
	PLACEMENT_OUTER,
	PLACEMENT_INNER,
};

/* The machine that is planned for. */
struct machine {
	struct steady_params params;
	__u64 memory_limit;
	bool is_busy;
	enum placement placement;
};

/* A disk's admission state, driven as the module drives it. */
struct simulation {
	struct steady_admission admission;
	struct steady_env env;
	enum placement placement;
	/* Cycles pass, but schedules stay where they joined, so none ever ends. */
	bool holds_schedules;
	uint64_t now_ns;
	uint64_t next_cycle_ns;
	uint64_t admitted;
	/* Since a stream came or went, and since that or the last step of combination. */
	unsigned int cycles_unchanged;
	unsigned int cycles_still;
	struct steady_demand_table demand_table;
};

/* free() it; the members stay the caller's. */
struct simulation *simulation_new(const struct machine *machine);

/* Offers a stream, which skips the first @skip_ns of its schedule, and fills in @reservation. */
struct steady_verdict simulation_admit(struct simulation *simulation, const struct kind *kind,
				       uint64_t skip_ns, struct steady_reservation *reservation);

void simulation_release(struct simulation *simulation, struct steady_reservation *reservation);

/* Runs the cycles that begin up to @time_ns. */
void simulation_advance(struct simulation *simulation, uint64_t time_ns);

/* Runs cycles until the admission state is at rest. */
void simulation_settle(struct simulation *simulation);

/* A copy of the admission state that outlives the simulation and its reservations. */
struct steady_admission simulation_books(const struct simulation *simulation);

#endif
