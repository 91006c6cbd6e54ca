/* SPDX-License-Identifier: GPL-2.0 */
/* How steady-probe is started, and what it answers. */
#ifndef STEADY_PROBE_PROTOCOL_H
#define STEADY_PROBE_PROTOCOL_H

#include <sys/resource.h>
#include <sys/types.h>

/*
 * steady-probe reads a media file from standard input, which it must be able to seek in.
 * It answers with one line: the bytes per second to reserve, or why it cannot tell. It reads
 * little for that. PROBE_GUESS follows a rate that may not cover the file's peaks, or
 * PROBE_ROUGH if more reading would tell more.
 *
 * With PROBE_REFINE it does that reading. It writes a line with PROBE_ROUGH whenever it has
 * found a higher peak, and ends with a line that has none.
 *
 * If the file's index is open as PROBE_INDEX_FD, the line has the mean rate and a number of
 * seconds, and the bytes of each second follow it as uint64_t.
 *
 * With PROBE_MAKE_INDEX it writes a dot for each hundredth of the file, and ends that line.
 * The index follows, or a line that says why there is none.
 */
#define PROBE_NAME "steady-probe"
#define PROBE_INDEX_FD 3
#define PROBE_MAKE_INDEX "--index"
#define PROBE_REFINE "--refine"
#define PROBE_GUESS " guess"
#define PROBE_ROUGH " rough"

/* Above that of any recording format. */
#define PROBE_RATE_MAX 2000000000

/* Address space, of which the libraries take a quarter. */
#define PROBE_MEMORY_BYTES (1 << 30)
/* Of that, it may write to this part of the machine's memory, or to this much if that is more. */
#define PROBE_DATA_DIVISOR 4
#define PROBE_DATA_BYTES_MIN (256 << 20)
#define PROBE_CPU_S 5
#define PROBE_WALL_S 10
/* An index has another second of CPU time for so many bytes. */
#define PROBE_BYTES_PER_CPU_S 2000000
#define PROBE_REFINE_CPU_S 60
#define PROBE_REFINE_WALL_S 600
/* Refining reads at most this part of the file, within these bounds. */
#define PROBE_REFINE_DIVISOR 50
#define PROBE_REFINE_BYTES_MIN (256LL << 20)
#define PROBE_REFINE_BYTES_MAX (2048LL << 20)

/* Opens a program that lies beside this one or in ../libexec/steady. May be -errno. */
int sandbox_open_helper(const char *name);

/* What the helper is given. */
struct spawn_args {
	int program;
	int input, output;
	/* Or -1. */
	int index;
	/* Or NULL. */
	const char *option;
	rlim_t more_cpu_s;
};

/*
 * Starts it with no privileges, limits on time and memory, and nothing else open.
 * Returns its pid, or -errno.
 */
pid_t sandbox_start(const struct spawn_args *args);

#endif
