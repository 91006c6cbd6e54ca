/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_SPEC_H
#define STEADY_STREAM_SPEC_H

#include <stdbool.h>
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

#endif
