/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MEDIA_ANSWER_H
#define STEADY_MEDIA_ANSWER_H

/*
 * steady-probe reads a media file from standard input, which it must be able to seek in.
 * It answers with one line: the bytes per second to reserve, or why it cannot tell.
 */
#define PROBE_NAME "steady-probe"

/* Above that of any recording format. */
#define PROBE_RATE_MAX 2000000000

/* Address space, of which the libraries take a quarter. */
#define PROBE_MEMORY_BYTES (1 << 30)
#define PROBE_CPU_S 5
#define PROBE_WALL_S 10

#endif
