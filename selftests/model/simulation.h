/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The example disk in service: its admission state, and a simulation that audits that.
 *
 * The simulation takes from the admission state only what the module does: who has a turn, how
 * large that is, and how much buffer each has. It times the turns from the disk's
 * figures and not from its curve. It assumes the worst pace: each turn finds its buffer as
 * full as if the sweep began with the cycle, and ends as late as if that ended with it.
 */
#ifndef SIMULATION_H
#define SIMULATION_H

#include "example.h"

#define SITE_STREAMS 2048

struct stream {
	struct steady_reservation reservation;
	/* On the disk. */
	__u64 place;
	/* When a reader's data runs out, or since when a writer's has waited. */
	__u64 mark_ns;
	/* The bound on loss that it was promised. */
	__u64 bound_ns;
	/* In the last cycle, that bound had it written between its turns too. */
	bool was_tight;
	/* How far a schedule has been read. */
	__u64 filled;
	/* In the last cycle: how long its buffer lasts, and what its turn moved, as playing time. */
	__u64 buffer_ns;
	__u64 moved_ns;
	/* When that turn ended, from the start of the sweep. */
	__u64 done_ns;
};

struct simulation {
	struct steady_curve curve;
	struct steady_admission admission;
	struct steady_env env;
	struct steady_demand_table demand_table;
	struct stream streams[SITE_STREAMS];
	/* Files lie all over the disk, or all at its start. */
	bool spread;
	unsigned int arrivals;
	/* By how much the last sweep overran its cycle. */
	__u64 late_ns;
	/* The answer to the last arrival. */
	struct steady_verdict verdict;
	/* The first broken promise, or "". */
	char fault[200];
};

/* With the module's defaults. It is never freed. */
struct simulation *adaptive_sim(__u64 memory_limit);
struct simulation *fixed_sim(__u64 memory_limit, __u64 cycle_ns);

/* Each returns NULL for a refusal. */
struct stream *arrive(struct simulation *sim, struct steady_demand demand);
struct stream *arrive_in_domain(struct simulation *sim, __u64 rate, struct steady_domain *domain);
struct stream *arrive_reader(struct simulation *sim, __u64 rate);
struct stream *arrive_scheduled(struct simulation *sim, const struct steady_schedule *schedule,
				__u64 offset);

void depart(struct simulation *sim, struct stream *stream);
void run_cycles(struct simulation *sim, unsigned int cycles);

/* Offers @demand once in each cycle until it has long been refused. Returns how many there are. */
__u32 ramp(struct simulation *sim, struct steady_demand demand);

/* In cycles. */
unsigned int period_of(const struct stream *stream);
__u64 count_steps(const struct simulation *sim);

#define for_each_stream(sim, stream)                                                          \
	for ((stream) = (sim)->streams; (stream) < (sim)->streams + SITE_STREAMS; (stream)++) \
		if ((stream)->reservation.link)

/* Of an object and a copy that was taken of it, padding and all. */
// NOLINTNEXTLINE(bugprone-suspicious-memory-comparison)
#define IS_UNTOUCHED(copy, object) (memcmp(&(copy), &(object), sizeof(object)) == 0)

#define EXPECT_SOUND(sim) EXPECT_STREQ("", (sim)->fault)

#endif
