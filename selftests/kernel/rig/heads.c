// SPDX-License-Identifier: GPL-2.0
#include <err.h>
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
	const int64_t page = page_bytes(), end = offset + bytes;
	char *mapping = mmap(NULL, end, PROT_READ, MAP_SHARED, file, 0);
	unsigned char pages[FILM_BYTES / PAGE];
	int64_t cached = 0;

	if (mincore(mapping, end, pages))
		err(1, "mincore");
	munmap(mapping, end);
	for (int64_t at = offset; at + PAGE <= end; at += PAGE)
		cached += (pages[at / page] & 1) * PAGE;
	return cached;
}
