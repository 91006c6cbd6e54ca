/* SPDX-License-Identifier: GPL-2.0 */
/* Schedules with slots of one second. */
#ifndef LIB_SCHEDULE_H
#define LIB_SCHEDULE_H

#include <stdint.h>

#include <linux/steady.h>

#define SCHEDULE_SECONDS 120

/* Each number is a multiple of 80, so that a player's pieces end where the slots do. */
struct schedule {
	uint64_t slots[SCHEDULE_SECONDS];
};

/* @quiet bytes in each second, but @peak in the one that begins at @second. */
struct schedule peaked_schedule(int64_t quiet, int second, int64_t peak);

/* Where @second begins. */
int64_t offset_at(const struct schedule *schedule, int second);
/* The bytes of the second that holds @position. */
int64_t rate_at(const struct schedule *schedule, int64_t position);

struct steady_reserve schedule_request(int file, const struct schedule *schedule);

#endif
