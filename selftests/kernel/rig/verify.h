/* SPDX-License-Identifier: GPL-2.0 */
/*
 * fio writes in four ways at once (queued direct, synchronous direct, buffered
 * with fsync, buffered in order), reads it all back from the disk and compares.
 * A test that uses this asks for the program in its options.
 */
#ifndef RIG_VERIFY_H
#define RIG_VERIFY_H

#include <sys/types.h>

/* @path is a device or a file. The child succeeds if all data came back. */
pid_t verify_start(const char *path);

/* The same again and again. The second lets the pass end, and returns whether all succeeded. */
pid_t verify_start_loop(const char *path);
bool verify_stop_loop(pid_t loop);

#endif
