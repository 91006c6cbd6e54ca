/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RULES_KEYS_H
#define STEADY_RULES_KEYS_H

#include "shared/util/report.h"
#include "shared/rules/rule.h"

/* The keys of a rule, which are also the options of the commands that follow a program. */
enum key {
	KEY_PATH,
	KEY_PROGRAM,
	KEY_USER,
	KEY_CGROUP,
	KEY_DIRECTION,
	KEY_RATE,
	KEY_FALLBACK,
	KEY_MIN_SIZE,
	KEY_PROBATION,
	KEY_ON_REFUSAL,
	KEY_PRIORITY,
	KEYS
};

/* A rule that is being given its keys. */
struct draft {
	struct rule *rule;
	bool has[KEYS];
};

enum exit_status key_find(const char *name, enum key *key);

/* Whether one line may hold several values, set off by commas. */
bool key_takes_list(enum key key);

enum exit_status draft_set(struct draft *draft, enum key key, const char *value);

/* Whether the keys go together. */
enum exit_status draft_check(const struct draft *draft);

#endif
