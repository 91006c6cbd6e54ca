// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sys/mman.h>

#include "calls.h"
#include "films.h"
#include "heads.h"

struct heads heads_of(int64_t bytes)
{
	struct heads heads;

	for (int i = 0; i < STRIDES; i++) {
		heads.runs[i] = (struct steady_run){ i * STRIDE, bytes };
		heads.slots[i] = bytes;
	}
	return heads;
}

struct steady_reserve heads_request(int file, const struct heads *heads)
{
	posix_fadvise(file, 0, 0, POSIX_FADV_RANDOM);
	return (struct steady_reserve){ file,
					.schedule = (uintptr_t)heads->slots,
					.slot_ns = NS_PER_S,
					.slots = STRIDES,
					.runs = (uintptr_t)heads->runs,
					.nr_runs = STRIDES };
}

struct steady_replan heads_plan(const struct heads *heads)
{
	return (struct steady_replan){ (uintptr_t)heads->slots, NS_PER_S, STRIDES,
				       (uintptr_t)heads->runs, .nr_runs = STRIDES };
}

int try_replan(int stream, struct steady_replan plan)
{
	return try_ioctl(stream, STEADY_IOC_REPLAN, &plan);
}

int64_t cached_within(int file, int64_t offset, int64_t bytes)
{
	char *mapping = mmap(NULL, bytes, PROT_READ, MAP_SHARED, file, offset);
	unsigned char pages[FILM_BYTES / PAGE];
	int64_t cached = 0;

	mincore(mapping, bytes, pages);
	munmap(mapping, bytes);
	for (int64_t i = 0; i < bytes / PAGE; i++)
		cached += (pages[i] & 1) * PAGE;
	return cached;
}
