/* SPDX-License-Identifier: GPL-2.0 */
/* What the emulated disk, the block layer and the scheduler have counted. */
#ifndef LOAD_METER_H
#define LOAD_METER_H

#include <json-c/json.h>
#include <stdint.h>

struct reading {
	int64_t at_ns;
	int64_t busy_ns;
	int64_t watched_ns;
	int64_t best_effort_ns; /* as steady counts it */
	int64_t cpu_idle_ns; /* with the time that it waits for IO */
	int64_t read_bytes;
	int64_t written_bytes;
};

/* Has the disk count its time on this file into watched_ns. */
void watch_file(const char *disk, int fd);

struct reading read_disk(const char *disk);

void pause_disk(const char *disk, int ms);
void cut_power(const char *disk);

/* 0 under a scheduler that holds no buffers. */
int64_t read_buffer_bytes(const char *disk);

/* Of all streams; 0 if there are none. */
int64_t read_longest_period_ns(void);

/* Every file of the disk's scheduler. */
struct json_object *read_scheduler(const char *disk);

#endif
