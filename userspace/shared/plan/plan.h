/* SPDX-License-Identifier: GPL-2.0 */
/* Plans, made by driving the module's model: how many streams fit, and what becomes of arrivals. */
#ifndef STEADY_PLAN_PLAN_H
#define STEADY_PLAN_PLAN_H

#include "model/admission.h"
#include "model/schedule.h"
#include "shared/stream/stream.h"

#define CACHED_SCHEDULES_MAX 1024

/* A schedule's file, as the kernel would keep it. */
struct film {
	char *path;
	int64_t slot_ns;
	struct steady_schedule schedule;
};

/* The schedules of a plan, each read once. All zero at first. */
struct schedule_cache {
	struct film films[CACHED_SCHEDULES_MAX];
	size_t count;
};

/* A stream that is ready to be simulated. */
struct kind {
	struct stream_spec spec;
	const struct steady_schedule *schedule;
};

/* Checks the description of @kind and gives it its schedule, if any. The cache owns that and its path. */
enum exit_status schedule_cache_prepare(struct schedule_cache *cache, struct kind *kind);

void schedule_cache_clear(struct schedule_cache *cache);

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

#define MIX_PARTS_MAX 256

struct part {
	struct kind kind;
	/* So many come first. With 0, it is dealt out in turn with the others of 0. */
	uint64_t count;
};

/* The streams that are offered, and how they come. */
struct mix {
	struct part parts[MIX_PARTS_MAX];
	size_t nr_parts;
	/* Between arrivals; or 0, and admission gets all the time that it wants. */
	int64_t interval_ns;
	/* Schedules are joined at their start, and not at random. */
	bool from_start;
	uint64_t seed;
};

struct tally {
	uint64_t admitted;
	uint64_t period_least_ns;
	uint64_t period_most_ns;
};

struct capacity {
	/* For each part of the mix. */
	struct tally tallies[MIX_PARTS_MAX];
	/* The first refusal, if there was one. */
	struct steady_verdict verdict;
	/* That left a part short of its count. */
	bool is_short;
	/* At the end, without their members. */
	struct steady_admission admission;
};

/* Offers streams to an empty disk until one is refused, or all are admitted. */
void capacity_find(const struct machine *machine, const struct mix *mix, struct capacity *capacity);

#define ARRIVALS_MAX 100000

struct arrival {
	unsigned long line;
	uint64_t time_ns;
	/* 0 if it never leaves. */
	uint64_t duration_ns;
	/* The part of its schedule that it leaves out. */
	uint64_t skip_ns;
	struct kind kind;
};

/* In the order of their file. */
struct arrivals {
	struct arrival *list;
	size_t count;
};

/* steadyctl-plan(1) has the format. free() the list, even after a failure. */
enum exit_status arrivals_read(const char *path, struct schedule_cache *cache,
			       struct arrivals *arrivals);

/* What became of an arrival, and the disk just after it. */
struct answer {
	const struct arrival *arrival;
	struct steady_verdict verdict;
	uint32_t streams;
	uint64_t cycle_ns;
	uint64_t reserved_ns;
	uint64_t memory;
};

struct replay {
	/* In order of time. free() them. */
	struct answer *answers;
	size_t count;
	/* After the last arrival, without their members. */
	struct steady_admission admission;
};

/* Streams that arrive together keep their order, and come after those that leave then. */
void replay_run(const struct machine *machine, const struct arrivals *arrivals,
		struct replay *replay);

#endif
