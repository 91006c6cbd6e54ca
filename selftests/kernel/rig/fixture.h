/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files in cases/ are written with.
 *
 * Each file is a program. Booting a guest and making its disks takes longer than
 * most files' cases, so a test runs several in one guest. Each has a fixture of its own name:
 *
 *   selftests/run -a '-f sysfs' kernel/interface
 */
#ifndef RIG_FIXTURE_H
#define RIG_FIXTURE_H

#include <fcntl.h>
#include <poll.h>

#include "busy.h"
#include "calls.h"
#include "curve.h"
#include "direct_client.h"
#include "players.h"
#include "recorders.h"

/* Last, since it gives way to an ARRAY_SIZE that is already defined. */
#include <kselftest_harness.h>

/* For a check in a loop: a failure says which round it was. */
#define EXPECT_EQ_FOR(name, expected, seen)                       \
	do {                                                      \
		EXPECT_EQ(expected, seen) TH_LOG("for %s", name); \
	} while (0)

/* The kernel's numbers have many types, and none that a test compares passes 2^63. */
#define EXPECT_RANGE(least, most, value)                                      \
	do {                                                                  \
		const intmax_t low = (least), high = (most), seen = (value);  \
		const bool in_range = low <= seen && seen <= high;            \
                                                                              \
		EXPECT_EQ(true, in_range)                                     \
		TH_LOG("%s is %jd, not %jd to %jd", #value, seen, low, high); \
	} while (0)

#define EXPECT_SAME(expected, seen) EXPECT_EQ((intmax_t)(expected), (intmax_t)(seen))

/*
 * Ends a case that allows more than we would like. Its checks can still fail it. If they hold but
 * the @strict one does not, the case counts as skipped, with this reason.
 */
#define SKIP_UNLESS(strict, ...)                                    \
	do {                                                        \
		if (!(strict) && _metadata->exit_code == KSFT_PASS) \
			SKIP(return, __VA_ARGS__);                  \
	} while (0)

/* Ends a case that asserts no stalls and also runs on the debug kernel. */
#define SKIP_IF_EXCUSED(stalls) \
	SKIP_UNLESS(!(stalls), "on the debug kernel, %d pieces were late by less than 1 s", stalls)

#define EXPECT_REFUSAL(error, reason, call)                 \
	do {                                                \
		struct answer refused = (call);             \
                                                            \
		EXPECT_EQ(-(error), refused.result);        \
		EXPECT_EQ(reason, refused.verdict.refusal); \
	} while (0)

#define EXPECT_RIGHT_DATA(player)                    \
	do {                                         \
		EXPECT_LT(0, (player).played_bytes); \
		EXPECT_EQ(0, (player).error);        \
		EXPECT_EQ(0, (player).bad_pieces);   \
	} while (0)

#define EXPECT_SMOOTH(player)                                      \
	do {                                                       \
		EXPECT_RIGHT_DATA(player);                         \
		EXPECT_EQ(0, (player).pace.stalls);                \
		EXPECT_EQ(0, stream_info((player).stream).misses); \
	} while (0)

/* Closes the recorder, which has ended. */
#define EXPECT_RECORDED(recorder)                                                        \
	do {                                                                             \
		EXPECT_LT(0, (recorder)->position);                                      \
		EXPECT_EQ(0, (recorder)->error);                                         \
		recorder_close(recorder);                                                \
		EXPECT_TRUE(output_is_whole(&(recorder)->output, (recorder)->position)); \
	} while (0)

#define EXPECT_RECORDED_SMOOTHLY(recorder)                               \
	do {                                                             \
		EXPECT_EQ(0, (recorder)->pace.stalls)                    \
		TH_LOG("%s took up to %lld ms", (recorder)->output.path, \
		       (recorder)->pace.longest_piece_ns / NS_PER_MS);   \
		EXPECT_EQ(0, stream_info((recorder)->stream).misses);    \
		EXPECT_RECORDED(recorder);                               \
	} while (0)

/* Cases of recording use this cycle, so that they see many in a short time. */
#define SHORT_CYCLE_MS 500

/* The most that a stream of @rate may hold with a cycle of 1 s. Either end may be inside a page. */
#define BUFFER_BYTES(rate) (2 * (rate) + 128 * KIB + 2 * page_bytes())

static inline void expect_nothing_left(struct __test_metadata *_metadata, const struct disk *disk)
{
	EXPECT_EQ(0, count_streams());
	if (!disk_uses_steady(disk))
		disk_prepare(disk);
	EXPECT_EQ(0, get(disk, "streams"));
	EXPECT_EQ(0, get(disk, "combined_streams"));
	EXPECT_EQ(0, get(disk, "read_ahead_ms"));
	EXPECT_EQ(0, get(disk, "reserved_us"));
	EXPECT_EQ(0, get(disk, "buffer_bytes"));
	EXPECT_EQ(0, get(disk, "buffer_reserved_bytes"));
	EXPECT_EQ(0, get(disk, "memory_reserved_bytes"));
}

/*
 * A fixture that gives a case a prepared disk and an open film. Once the case's
 * process has gone, it checks that nothing is left of its streams. The disk is
 * xfs_disk, or each one that a variant names.
 */
#define FIXTURE_PREPARED_BY(name, prepare)                                                   \
	FIXTURE(name)                                                                        \
	{                                                                                    \
		const struct disk *disk;                                                     \
		int film;                                                                    \
		int64_t memory_limit;                                                        \
	};                                                                                   \
	FIXTURE_VARIANT(name)                                                                \
	{                                                                                    \
		const struct disk *disk;                                                     \
	};                                                                                   \
	FIXTURE_SETUP(name)                                                                  \
	{                                                                                    \
		self->disk = variant ? variant->disk : &xfs_disk;                            \
		prepare(self->disk);                                                         \
		self->film = open_film(self->disk, 0);                                       \
		self->memory_limit = get(self->disk, "memory_limit_bytes");                  \
		control();                                                                   \
	}                                                                                    \
	FIXTURE_TEARDOWN_PARENT(name)                                                        \
	{                                                                                    \
		expect_nothing_left(_metadata, self->disk);                                  \
		EXPECT_EQ(0, try_set(self->disk, "memory_limit_bytes", self->memory_limit)); \
		set(self->disk, "user_memory_percent", 75);                                  \
	}                                                                                    \
	FIXTURE_DATA(name)

/* For cases that assert only what is promised, or that choose their own cycle. */
#define DISK_FIXTURE(name) FIXTURE_PREPARED_BY(name, disk_prepare)
/* For cases whose numbers follow from a cycle of 1 s. */
#define FIXED_DISK_FIXTURE(name) FIXTURE_PREPARED_BY(name, disk_prepare_fixed)

#endif
