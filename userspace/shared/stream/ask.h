/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_ASK_H
#define STEADY_STREAM_ASK_H

#include <getopt.h>
#include <stdbool.h>
#include <steady.h>

#include "shared/util/report.h"

/* A stream as a user describes it. What is not given is zero. */
struct ask {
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

enum ask_option {
	ASK_RATE = 'r',
	ASK_MEAN = 'm',
	ASK_SCHEDULE = 's',
	ASK_WRITE = 'w',
	ASK_LOSS = 'l',
	ASK_STATISTICAL = 0x100,
	ASK_SLOT,
	ASK_DIRECT,
	ASK_PRIORITY,
};

/* clang-format off */
#define ASK_READ_OPTIONS						\
	{ "rate", required_argument, NULL, ASK_RATE },			\
	{ "mean", required_argument, NULL, ASK_MEAN },			\
	{ "statistical", no_argument, NULL, ASK_STATISTICAL },		\
	{ "schedule", required_argument, NULL, ASK_SCHEDULE },		\
	{ "slot", required_argument, NULL, ASK_SLOT }
/* clang-format on */

#define ASK_READ_HELP                                                                            \
	"  -r, --rate RATE       such as 8Mbit/s, 1.5MB/s or 500KiB/s; the peak, if it varies\n" \
	"  -m, --mean RATE       the mean of a rate that varies\n"                               \
	"      --statistical     guarantee only the mean; the rest comes out of slack\n"         \
	"  -s, --schedule FILE   in place of a rate: the bytes of each slot, as text or CSV\n"   \
	"      --slot DURATION   the length of a slot, if FILE does not say\n"

enum exit_status ask_take_option(struct ask *ask, enum ask_option option, const char *value);

/* Whether the parts go together. */
enum exit_status ask_check(const struct ask *ask);

enum exit_status ask_load_schedule(const struct ask *ask, struct steady_slots **slots);

/* How a stream of these STEADY_STREAM_* bits is reserved, in a word. */
const char *reservation_name(uint32_t kind, uint64_t mean_rate);

#endif
