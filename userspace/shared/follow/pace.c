// SPDX-License-Identifier: GPL-2.0
#include <linux/steady.h>
#include <string.h>

#include "shared/follow/pace.h"

#define WINDOW_NS NSEC_PER_SEC
/* A viewer that is greedy for longer, as after a seek, is a viewer no more. */
#define TRUSTED_NS (30 * NSEC_PER_SEC)
#define STRETCH_NS (8 * NSEC_PER_SEC)
#define STRETCH_BURSTS 3

/* A player that has read so many seconds ahead of the rate has them in a buffer of its own. */
#define FAR_AHEAD_S 10
#define AHEAD_MAX_S 30

/* The clients of SMB and NFS read up to this far ahead as they start, which may take a while. */
#define CLIENT_AHEAD_BYTES (16 * MIB)
#define GREEDY_WINDOWS 2
#define ALWAYS_GREEDY_WINDOWS 30
#define SCATTERED_WINDOWS 3

/* One who reads only now and then, and less than this part of the rate, is not playing at it. */
#define TRICKLE_DIVISOR 16
#define TRICKLE_MARGIN 4
#define TRICKLE_RATE_MIN UINT64_C(64000)

static uint64_t percent(uint64_t value, unsigned int part)
{
	return value / 100 * part + value % 100 * part / 100;
}

static uint64_t bytes_in(int64_t ns, uint64_t rate)
{
	return (uint64_t)((double)rate * (double)ns / NSEC_PER_SEC);
}

/* What is read twice, or passed over, does not count. */
static uint64_t bytes_between(const struct pace_sample *from, const struct pace_sample *to)
{
	return MIN(to->read_bytes - from->read_bytes, to->passed_bytes - from->passed_bytes);
}

static bool is_in_order(const struct pace_sample *from, const struct pace_sample *to)
{
	return 4 * (to->read_bytes - from->read_bytes) >= to->passed_bytes - from->passed_bytes;
}

bool pace_reads_on(const struct pace_sample *from, const struct pace_sample *to)
{
	return bytes_between(from, to) && is_in_order(from, to);
}

bool pace_rests(const struct pace_sample *from, const struct pace_sample *to)
{
	return 2 * (to->busy_ns - from->busy_ns) < to->at_ns - from->at_ns;
}

static uint64_t rate_between(const struct pace_sample *from, const struct pace_sample *to)
{
	return (uint64_t)((double)bytes_between(from, to) * NSEC_PER_SEC /
			  (double)(to->at_ns - from->at_ns));
}

static void note_rate(struct pace *pace, const struct pace_sample *now)
{
	memmove(pace->rates + 1, pace->rates, sizeof(pace->rates) - sizeof(*pace->rates));
	pace->rates[0] = rate_between(&pace->last, now);
	pace->peak = MAX(pace->peak, pace->rates[0]);
	if (!pace->windows++) {
		pace->stretch = *now;
	} else if (now->at_ns - pace->stretch.at_ns >=
		   MAX(STRETCH_NS, STRETCH_BURSTS * pace->lead_ns)) {
		pace->mean = rate_between(&pace->stretch, now);
		pace->stretch = *now;
	}
}

void pace_update(struct pace *pace, const struct pace_sample *now, uint64_t base)
{
	const int64_t length_ns = now->at_ns - pace->last.at_ns;
	const uint64_t bytes = bytes_between(&pace->last, now), due = bytes_in(length_ns, base);
	const bool is_scattered = now->jumps != pace->last.jumps || !is_in_order(&pace->last, now);

	if (length_ns < MAX(WINDOW_NS, pace->lead_ns - WINDOW_NS / 2))
		return;

	note_rate(pace, now);
	pace->scattered = is_scattered ? pace->scattered + 1 : 0;
	if (pace_rests(&pace->last, now) && bytes <= PACE_GROWTH_MAX * due) {
		pace->rested_ns = now->at_ns;
		pace->greedy = 0;
		pace->ahead_bytes = 0;
	} else {
		pace->greedy++;
		pace->ahead_bytes =
			MIN(MAX(pace->ahead_bytes + bytes, due) - due, AHEAD_MAX_S * base);
	}
	pace->last = *now;
}

/* A pause is no burst: that has two silences in a row, with no more between than they make up for. */
void pace_add_gap(struct pace *pace, int64_t gap_ns, uint64_t read_bytes, uint64_t base)
{
	const int64_t lead_ns = MIN(gap_ns, pace->gap_ns ?: gap_ns);
	const int64_t seconds = (lead_ns + NSEC_PER_SEC * 6 / 10) / NSEC_PER_SEC;

	if (read_bytes - pace->gap_bytes <= PACE_GROWTH_MAX * bytes_in(gap_ns, base) &&
	    gap_ns <= (int64_t)STEADY_LEAD_MAX_NS)
		pace->lead_ns = MAX(pace->lead_ns, seconds * NSEC_PER_SEC);
	pace->gap_ns = gap_ns;
	pace->gap_bytes = read_bytes;
}

static bool is_trusted(const struct pace *pace)
{
	return pace->rested_ns && pace->last.at_ns - pace->rested_ns < TRUSTED_NS;
}

bool pace_yields(const struct pace *pace)
{
	return pace->scattered >= SCATTERED_WINDOWS ||
	       (!is_trusted(pace) && pace->greedy >= GREEDY_WINDOWS &&
		(pace->ahead_bytes > CLIENT_AHEAD_BYTES || pace->greedy >= ALWAYS_GREEDY_WINDOWS));
}

bool pace_is_far_ahead(const struct pace *pace, uint64_t base)
{
	return !is_trusted(pace) && pace->ahead_bytes > FAR_AHEAD_S * base;
}

/* At first a player fills its own buffer, and its socket's. Bursts that were late come closer. */
uint64_t pace_need(const struct pace *pace, uint64_t rate)
{
	const uint64_t of_two = MIN(pace->rates[0], pace->rates[1]);
	const uint64_t of_three = MIN(of_two, pace->rates[2]);

	if (!is_trusted(pace) || pace->scattered || pace->windows < PACE_WINDOWS)
		return 0;
	if (of_two > percent(rate, 115) && !pace->lead_ns)
		return of_two;
	return of_three > percent(rate, 103) && pace->windows > PACE_WINDOWS ? of_three : 0;
}

uint64_t pace_rate(const struct pace *pace, uint64_t rate, uint64_t base)
{
	const uint64_t need = pace_need(pace, MAX(rate, base));
	const uint64_t lately = pace->mean > base ? percent(pace->mean, 125) : base;

	if (rate < base && pace->gap_ns && pace->peak && pace->peak < base / TRICKLE_DIVISOR) {
		const uint64_t fitted = MAX(TRICKLE_MARGIN * pace->peak, TRICKLE_RATE_MIN);

		return rate >= fitted / 2 ? rate : MIN(fitted, base);
	}

	/* Faster still, it is filling a buffer of its own. */
	if (need && need <= PACE_GROWTH_MAX * base)
		return MAX(MIN(percent(need, 125), PACE_GROWTH_MAX * base), rate);
	if (pace->mean && lately < percent(rate, 85) && !pace_need(pace, lately))
		return lately;
	return MAX(rate, base);
}
