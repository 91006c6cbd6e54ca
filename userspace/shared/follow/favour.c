// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/follow/viewing.h"
#include "shared/util/clock.h"

/* Enough for a header, an index and the first seconds. */
#define FAVOUR_BYTES_MIN (8 * MIB)
#define FAVOUR_S 4

/* A program whose files have this often come to nothing is scanning, and gets one a second. */
#define GRANTS_MAX 64
#define GRANT_NS NSEC_PER_SEC
#define PROGRAMS_MAX 32

static struct program {
	uid_t user;
	char comm[COMM_SIZE];
	/* When its grants will have been earned back. */
	int64_t paid_ns;
} programs[PROGRAMS_MAX];

static struct program *find_program(const struct steady_viewing_info *info)
{
	const char *comm = info->state & STEADY_VIEWING_KERNEL ? "" : info->comm;
	struct program *least = programs;

	for (struct program *program = programs; program < programs + PROGRAMS_MAX; program++) {
		if (program->user == info->uid && !strcmp(program->comm, comm))
			return program;
		if (program->paid_ns < least->paid_ns)
			least = program;
	}
	*least = (struct program){ .user = info->uid };
	memcpy(least->comm, comm, strlen(comm));
	return least;
}

static void favour(uint64_t id, uint64_t bytes)
{
	viewing_tune(id, &(struct steady_tune){ .tuning = STEADY_TUNE_FAVOUR,
						.value = MIN(bytes, STEADY_FAVOUR_MAX) });
}

void favour_grant(const struct viewing *viewing)
{
	const int64_t now_ns = clock_now_ns();
	struct program *program;

	/* A small file matters only as the start of a series. */
	if (viewing->info.size < viewing->terms.min_size && !is_media_name(viewing->path) &&
	    !strpbrk(basename(viewing->path), "0123456789"))
		return;

	program = find_program(&viewing->info);
	if (program->paid_ns > now_ns + GRANTS_MAX * GRANT_NS)
		return;
	program->paid_ns = MAX(program->paid_ns, now_ns) + GRANT_NS;
	favour(viewing->info.id, MAX(FAVOUR_S * viewing->terms.rate, FAVOUR_BYTES_MIN));
}

void favour_refund(const struct viewing *viewing)
{
	find_program(&viewing->info)->paid_ns -= (viewing->series.is_known ? 2 : 1) * GRANT_NS;
}

void favour_end(const struct viewing *viewing)
{
	favour(viewing->info.id, 0);
}

void favour_probe(uint64_t id)
{
	favour(id, FAVOUR_BYTES_MIN);
}
