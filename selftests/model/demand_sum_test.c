// SPDX-License-Identifier: GPL-2.0
/* The sums of the demand table, beside the same sums done the slow way. */
// test: host
#include <kselftest_harness.h>

#include "example.h"

#define FILMS 4
#define LONGEST 150

/* The last film is the newcomer. Each begins at @now_ns. Returns how long the longest lasts. */
static __u32 place_films(struct steady_table_entry *films, __u64 now_ns, unsigned short seed[3])
{
	__u32 seconds = 0;

	for (int film = 0; film < FILMS; film++) {
		__u32 count = 1 + nrand48(seed) % LONGEST;
		__u64 slots[LONGEST];

		for (__u32 i = 0; i < count; i++)
			slots[i] = 1 + nrand48(seed) % (nrand48(seed) % 20 ? MB : 30 * MB);
		films[film] = (struct steady_table_entry){ example_schedule(slots, count, SECOND),
							   .mib_ns = (5 + film) * MS };
		steady_table_entry_place(&films[film], 0, now_ns);
		seconds = steady_max(seconds, count);
	}
	return seconds;
}

static __u64 bytes_in(const struct steady_table_entry *film, __u32 second)
{
	return steady_schedule_offset(film->schedule, (second + 1) * SECOND) -
	       steady_schedule_offset(film->schedule, second * SECOND);
}

/* The most by which any run of @amounts exceeds @rate in all. */
static __u64 burst_of(const __u64 *amounts, __u32 count, __u64 rate)
{
	__u64 burst = 0;

	for (__u32 first = 0; first < count; first++) {
		__u64 sum = 0;

		for (__u32 last = first; last < count; last++) {
			sum += amounts[last];
			burst = steady_max(burst, steady_excess(sum, (last - first + 1) * rate));
		}
	}
	return burst;
}

static bool is_envelope_of(const struct steady_envelope *envelope, const __u64 *amounts,
			   __u32 count)
{
	__u64 peak = 0;

	for (int i = 0; i < STEADY_ENVELOPE_POINTS; i++)
		if (envelope->bursts[i] != burst_of(amounts, count, envelope->rates[i]))
			return false;
	for (__u32 i = 0; i < count; i++)
		peak = steady_max(peak, amounts[i]);
	return envelope->peak == peak;
}

TEST(bursts_peaks_and_the_least_pace_are_exact_wherever_films_and_the_ring_end)
{
	static struct steady_demand_table demand_table;

	for (unsigned short round = 0; round < 200; round++) {
		__u64 now_ns = ((round + 1ULL) * STEADY_DEMAND_TABLE_SECONDS - round) * SECOND;
		__u64 bytes[LONGEST] = { 0 }, time_ns[LONGEST] = { 0 };
		__u64 ahead_ns = round % 3 * (400 * MS), booked_ns = 0, new_ns = 0, least_ns = 0;
		unsigned short seed[3] = { 1, 2, round };
		struct steady_table_entry films[FILMS];
		__u32 seconds = place_films(films, now_ns, seed);
		struct steady_peaks peaks;

		for (__u32 i = 0; i < seconds; i++) {
			for (int film = 0; film < FILMS; film++) {
				__u64 own = bytes_in(&films[film], i);
				__u64 own_ns = steady_table_entry_cost_ns(&films[film], own);

				bytes[i] += own;
				time_ns[i] += own_ns;
				*(film == FILMS - 1 ? &new_ns : &booked_ns) += own_ns;
			}
			least_ns = steady_max(least_ns,
					      (steady_excess(booked_ns, ahead_ns) + new_ns + i) /
						      (i + 1));
		}

		for (int film = 0; film < FILMS - 1; film++)
			steady_demand_table_add(&demand_table, &films[film], now_ns);
		steady_demand_table_sum(&demand_table, &films[FILMS - 1], now_ns, ahead_ns, &peaks);
		ASSERT_TRUE(is_envelope_of(&peaks.bytes, bytes, seconds));
		ASSERT_TRUE(is_envelope_of(&peaks.time, time_ns, seconds));
		ASSERT_EQ(least_ns, peaks.least_ns);
		for (int film = 0; film < FILMS - 1; film++)
			steady_demand_table_remove(&demand_table, &films[film], now_ns);
	}
}

TEST_HARNESS_MAIN
