/* SPDX-License-Identifier: GPL-2.0 */
/* A stream of a command: how its user describes it, and the watch on it while it runs. */
#ifndef STEADY_STREAM_STREAM_H
#define STEADY_STREAM_STREAM_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <steady.h>

#include "shared/util/report.h"

/* A stream as a user describes it. What is not given is zero. */
struct stream_spec {
	uint64_t rate;
	uint64_t mean_rate;
	bool statistical;
	const char *schedule_path;
	int64_t slot_ns;
	bool writes;
	bool direct;
	int64_t loss_ns;
	int32_t priority;
};

enum spec_option {
	SPEC_RATE = 'r',
	SPEC_MEAN = 'm',
	SPEC_SCHEDULE = 's',
	SPEC_WRITE = 'w',
	SPEC_LOSS = 'l',
	SPEC_STATISTICAL = 0x100,
	SPEC_SLOT,
	SPEC_DIRECT,
	SPEC_PRIORITY,
};

/* clang-format off */
#define SPEC_READ_OPTIONS						\
	{ "rate", SPEC_RATE, .has_value = true },			\
	{ "mean", SPEC_MEAN, .has_value = true },			\
	{ "statistical", SPEC_STATISTICAL, .has_value = false },	\
	{ "schedule", SPEC_SCHEDULE, .has_value = true },		\
	{ "slot", SPEC_SLOT, .has_value = true }
/* clang-format on */

#define SPEC_READ_HELP                                                                           \
	"  -r, --rate RATE       such as 8Mbit/s, 1.5MB/s or 500KiB/s; the peak, if it varies\n" \
	"  -m, --mean RATE       the mean of a rate that varies\n"                               \
	"      --statistical     guarantee only the mean; the rest comes out of slack\n"         \
	"  -s, --schedule FILE   in place of a rate: the bytes of each slot, as text or CSV\n"   \
	"      --slot DURATION   the length of a slot, if FILE does not say\n"

enum exit_status spec_take_option(struct stream_spec *spec, enum spec_option option,
				  const char *value);

/* Whether the parts go together. */
enum exit_status spec_check(const struct stream_spec *spec);

enum exit_status spec_load_schedule(const struct stream_spec *spec, struct steady_slots **slots);

/* How a stream of these STEADY_STREAM_* bits is reserved, in a word. */
const char *reservation_name(uint32_t kind, uint64_t mean_rate);

#define WATCHER_INTERVAL_MS 1000

/*
 * Reports a stream's misses, readmissions and revocation, even while a pipe blocks its user.
 * A stream that is shed is reserved again when it fits, under the same descriptor.
 */
struct watcher {
	/* Set by the caller, who keeps @request for the present file. Its fd is -1 if there is none. */
	struct steady_reserve request;
	pthread_mutex_t *request_lock;

	const char *path;
	int stream;
	int stop;
	pthread_t thread;
	uint32_t standing;
	uint32_t readmissions;
	bool was_refused;
	uint32_t revocation;
	uint64_t earlier_misses;
	/* Other threads may read these, which lag by at most WATCHER_INTERVAL_MS. */
	_Atomic uint64_t misses;
	_Atomic bool was_revoked;
};

enum exit_status watcher_start(struct watcher *watcher, const char *path, int stream);
/* EXIT_LATE if data was late, or the guarantee was lost at some time. */
enum exit_status watcher_stop(struct watcher *watcher);

#endif
