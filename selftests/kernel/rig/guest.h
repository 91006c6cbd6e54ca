/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The guest's clock, files and commands.
 *
 * Each test case is a short process of its own. So a helper of the rig that
 * cannot do its job exits, which fails the case, and nothing is ever freed or
 * closed for tidiness. A helper whose name has "try" in it returns -errno.
 */
#ifndef RIG_GUEST_H
#define RIG_GUEST_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "../../lib/clock.h"
#include "shared/util/clock.h"

#define KB 1000LL
#define MB (1000 * KB)
/* The smallest page, and the block of the file systems. The guest's own page may be larger. */
#define PAGE 4096LL

#define NS_PER_US 1000LL
#define NS_PER_MS (1000 * NS_PER_US)
#define NS_PER_S (1000 * NS_PER_MS)

#define NOBODY 65534

void sleep_ms(int ms);

__attribute__((format(printf, 1, 2))) const char *text(const char *format, ...);
__attribute__((format(printf, 1, 2))) void shell(const char *format, ...);

int must_open(const char *path, int flags);
bool exists(const char *path);

/* The whole file, without its last newline. */
const char *read_text(const char *path);
int64_t read_number(const char *path);
/* The number that follows @key at the start of a line. */
int64_t read_field(const char *path, const char *key);
int try_write_text(const char *path, const char *value);
void write_text(const char *path, const char *value);

int count_entries(const char *directory);
int64_t ram_bytes(void);
int64_t page_bytes(void);
void drop_caches(void);
/* How much of an open file is in the page cache. */
int64_t cached_bytes(int file);

/* As fork(), but the child dies with the test case. */
pid_t spawn(void);
/* Waits for a child, and returns whether it exited with 0. */
bool succeeds(pid_t child);
/* Kills a child and waits for it. Returns whether it was still running. */
bool stop(pid_t child);

void raise_descriptor_limit(void);

/* The directory of a new cgroup that has the memory controller. */
const char *make_cgroup(const char *name);
void join_cgroup(const char *directory);

/* Sets the effective user and group. Any user but root loses the capabilities. */
void become(uid_t user);
/* Gives every capability, but none in the initial user namespace. */
void enter_user_namespace(void);

#endif
