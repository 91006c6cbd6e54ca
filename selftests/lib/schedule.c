// SPDX-License-Identifier: GPL-2.0
#include "clock.h"
#include "schedule.h"

struct schedule peaked_schedule(int64_t quiet, int second, int64_t peak)
{
	struct schedule schedule;

	for (int i = 0; i < SCHEDULE_SECONDS; i++)
		schedule.slots[i] = i == second ? peak : quiet;
	return schedule;
}

int64_t offset_at(const struct schedule *schedule, int second)
{
	int64_t offset = 0;

	for (int i = 0; i < second; i++)
		offset += schedule->slots[i];
	return offset;
}

int64_t rate_at(const struct schedule *schedule, int64_t position)
{
	int second = 0;

	while (second < SCHEDULE_SECONDS - 1 && offset_at(schedule, second + 1) <= position)
		second++;
	return schedule->slots[second];
}

struct steady_reserve schedule_request(int file, const struct schedule *schedule)
{
	return (struct steady_reserve){
		.fd = file,
		.schedule = (uintptr_t)schedule->slots,
		.slot_ns = SECOND,
		.slots = SCHEDULE_SECONDS,
	};
}
