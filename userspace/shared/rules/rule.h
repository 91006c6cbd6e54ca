/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RULES_RULE_H
#define STEADY_RULES_RULE_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "shared/rules/glob.h"

#define RULE_MIN_SIZE 4000000
#define RULE_PROBATION_NS (500 * NSEC_PER_MSEC)
#define COMM_SIZE 16

enum direction {
	DIRECTION_READ,
	DIRECTION_WRITE,
	DIRECTION_BOTH,
};

enum on_refusal {
	ON_REFUSAL_CONTINUE,
	ON_REFUSAL_FAIL,
};

/* Both end in NULL. */
extern const char *const direction_words[], *const on_refusal_words[];

/* Which open files get a stream, and at what rate. An empty list asks for nothing. */
struct rule {
	/* NULL for the rule of a command line. */
	char *name;
	char *file;
	unsigned long line;

	struct globs paths;
	struct globs cgroups;
	struct words programs;
	uid_t *users;
	size_t nr_users;
	enum direction direction;
	uint64_t min_size;

	bool is_auto;
	/* With @is_auto, the fallback, or 0. */
	uint64_t rate;
	int32_t priority;
	int64_t probation_ns;
	enum on_refusal on_refusal;
};

struct rules {
	struct rule *items;
	size_t count;
};

/* What rules ask about a process. */
struct actor {
	pid_t pid;
	pid_t parent;
	uid_t real_user;
	uid_t effective_user;
	char comm[COMM_SIZE];
	char program[PATH_MAX];
	char cgroup[PATH_MAX];
};

/* The new rule has the defaults, and stays where it is until the next is added. */
struct rule *rules_add(struct rules *rules);
void rules_free(struct rules *rules);

/* Whether it covers a file that goes by any of @names. */
bool rule_covers_file(const struct rule *rule, const struct words *names);
bool rule_covers_actor(const struct rule *rule, const struct actor *actor);

/* A recording is empty at first, so its name has to tell. */
bool rule_covers_size(const struct rule *rule, enum direction direction, const char *path,
		      uint64_t size);

bool is_media_name(const char *path);

#endif
