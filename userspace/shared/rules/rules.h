/* SPDX-License-Identifier: GPL-2.0 */
/* The rules that say which open files get streams: their paths, their keys and their files. */
#ifndef STEADY_RULES_RULES_H
#define STEADY_RULES_RULES_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "shared/util/alloc.h"
#include "shared/util/report.h"
#include "shared/util/util.h"

/*
 * Where the absolute @path leads, as far as it exists; empty for the top. The caller frees it.
 * A link of another user than root or the caller counts only if it leads to that user's own
 * file or directory. Otherwise that user could aim a rule at everyone's files.
 */
char *resolve_path(const char *path);

/*
 * A pattern of paths. It covers all that lies below whatever it matches. * and ? match
 * slashes too, and {a,b} is a choice. Brackets stand for themselves, as they do in so many
 * names of media. From the first name with a wildcard on, letter case does not count.
 */
struct glob {
	char *text;
	/* The names before that, with no slash at the end: empty for the top. */
	char *root;
	/* Where @root led when it was last resolved. */
	char *real_root;
	/* For fnmatch(); empty if there is no wildcard. */
	char *rest;
};

struct globs {
	struct glob *items;
	size_t count;
};

/* A @text that does not start with a slash matches at any depth. */
void globs_add(struct globs *globs, const char *text);
void globs_free(struct globs *globs);

/* Follows symbolic links in the roots, as far as resolve_path() does. */
void globs_resolve(struct globs *globs);

bool globs_match(const struct globs *globs, const char *path);

/* Whether @globs match all that @glob does. In doubt, they do not. */
bool globs_include(const struct globs *globs, const struct glob *glob);

/* What follows @directory in @path: nothing, or a slash and more. NULL if it is not within. */
const char *path_within(const char *path, const char *directory);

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

	/* "rate = none": what it covers gets no stream, from this rule or a later one. */
	bool is_excluded;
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
bool rule_has_user(const struct rule *rule, uid_t user);
bool rule_covers_actor(const struct rule *rule, const struct actor *actor);

/*
 * The earlier rules that leave nothing to @rules->items[@number], as the names in brackets of the
 * first few; or NULL if something may be left. The caller frees it. Resolve the paths first.
 */
char *rules_shadowing(const struct rules *rules, size_t number);

/* A recording is empty at first, so its name has to tell. */
bool rule_covers_size(const struct rule *rule, enum direction direction, const char *path,
		      uint64_t size);

bool is_media_name(const char *path);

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

/* The rules as they are stored: a file NAME.conf, and then those in NAME.d by name. */

#define RULESET_VARIABLE "STEADY_RULES"
#define RULESET_PATH "/etc/steady/rules.conf"
#define RULESET_SUFFIX ".conf"
#define RULESET_VERSION 1
#define RULESET_RULES_MAX 1024
#define RULESET_FILE_BYTES_MAX MIB

const char *ruleset_default_path(void);

/* The caller frees it. */
char *ruleset_directory(const char *path);
bool ruleset_includes(const char *name);

/* A missing file has no rules. A mistake is told by file and line, and leaves @rules empty. */
enum exit_status ruleset_read(const char *path, struct rules *rules);

/* Adds the rules of one INI file. It stops at the first mistake. */
enum exit_status ruleset_read_file(const char *path, struct rules *rules);

#endif
