// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <math.h>

#include "shared/profile/records.h"
#include "cluster/stripe/head.h"
#include "titles.h"

#define SCENE_FRAGMENTS 10
#define LEAST 0.35
#define MOST 2.3

struct disk_cost read_cost(const char *path, int64_t round_ns)
{
	static struct profile profile;
	struct steady_params params = steady_default_params();

	if (profile_read(path, &profile, &(struct error_text){ 0 }))
		errx(2, "%s is no profile", path);
	params.curve = &profile.curve;
	params.user_time_percent = 100;
	return disk_cost_of(&params, round_ns);
}

void make_steps(struct step *steps, size_t count, unsigned int width, uint64_t mean_bytes,
		unsigned short seed[3])
{
	double scene = 1;

	for (size_t i = 0; i < count; i++) {
		if (!(nrand48(seed) % SCENE_FRAGMENTS))
			scene = LEAST + (MOST - LEAST) * pow(erand48(seed), 2);
		steps[i] = (struct step){ i, .column = i % width };
		for (unsigned int level = 0; level < DECISION_LEVELS; level++)
			steps[i].pages[level] = (uint32_t)(scene * (double)mean_bytes *
							   (4 - level) / 4 / PAGE_BYTES) +
						1;
	}
}

static int by_value(const void *one, const void *other)
{
	const int64_t *a = one, *b = other;

	return (*a > *b) - (*a < *b);
}

int64_t percentile(int64_t *values, size_t count, unsigned int percent)
{
	if (!count)
		return 0;
	qsort(values, count, sizeof(*values), by_value);
	return values[(count - 1) * percent / 100];
}
