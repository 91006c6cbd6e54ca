/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The example disk in service: its books, and a simulation that audits them.
 *
 * The simulation takes from the books only what the module does: who has a turn, how
 * large that is, and how much buffer each has. It times the turns from the disk's
 * figures and not from its curve. It assumes the worst pace: each turn finds its buffer as
 * full as if the sweep began with the cycle, and ends as late as if that ended with it.
 */
#ifndef SITE_H
#define SITE_H

#include "example.h"

#define SITE_STREAMS 2048

struct stream {
	struct steady_member member;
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

struct site {
	struct steady_curve curve;
	struct steady_books books;
	struct steady_scene scene;
	struct steady_timetable timetable;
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
struct site *adaptive_site(__u64 memory_limit);
struct site *fixed_site(__u64 memory_limit, __u64 cycle_ns);

/* Each returns NULL for a refusal. */
struct stream *arrive(struct site *site, struct steady_demand demand);
struct stream *arrive_in_domain(struct site *site, __u64 rate, struct steady_domain *domain);
struct stream *arrive_reader(struct site *site, __u64 rate);
struct stream *arrive_scheduled(struct site *site, const struct steady_schedule *schedule,
				__u64 offset);

void depart(struct site *site, struct stream *stream);
void run_cycles(struct site *site, unsigned int cycles);

/* Offers @demand once in each cycle until it has long been refused. Returns how many there are. */
__u32 ramp(struct site *site, struct steady_demand demand);

/* In cycles. */
unsigned int period_of(const struct stream *stream);
__u64 count_steps(const struct site *site);

#define for_each_stream(site, stream)                                                           \
	for ((stream) = (site)->streams; (stream) < (site)->streams + SITE_STREAMS; (stream)++) \
		if ((stream)->member.link)

/* Of an object and a copy that was taken of it, padding and all. */
// NOLINTNEXTLINE(bugprone-suspicious-memory-comparison)
#define IS_UNTOUCHED(copy, object) (memcmp(&(copy), &(object), sizeof(object)) == 0)

#define EXPECT_SOUND(site) EXPECT_STREQ("", (site)->fault)

#endif
