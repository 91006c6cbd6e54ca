// SPDX-License-Identifier: GPL-2.0
#include <fnmatch.h>
#include <pwd.h>
#include <string.h>

#include "shared/util/units.h"
#include "shared/rules/rules.h"

#define PROBATION_MAX_S 60

static enum exit_status set_path(struct rule *rule, const char *value)
{
	if (rule->name && *value != '/')
		return fail(EXIT_USAGE, "the path '%.60s' does not start with /", value);
	globs_add(&rule->paths, value);
	return EXIT_OK;
}

static enum exit_status set_user(struct rule *rule, const char *value)
{
	const struct passwd *account = getpwnam(value);
	uint64_t user = account ? account->pw_uid : 0;

	if (!account && value[strspn(value, "0123456789")])
		return fail(EXIT_USAGE,
			    "there is no user '%.60s'; for a container's user, write the number",
			    value);
	if (!account && parse_count("user", value, 0, UINT32_MAX - 1, &user))
		return EXIT_USAGE;
	*ARRAY_APPEND(rule->users, rule->nr_users) = user;
	return EXIT_OK;
}

static enum exit_status set_cgroup(struct rule *rule, const char *value)
{
	const char *within = path_within(value, "/sys/fs/cgroup");

	globs_add(&rule->cgroups, within && *within ? within : value);
	return EXIT_OK;
}

static enum exit_status set_rate(struct rule *rule, const char *value)
{
	rule->is_auto = !strcasecmp(value, "auto");
	rule->is_excluded = !strcasecmp(value, "none");
	if (rule->is_excluded && !rule->name)
		return fail(EXIT_USAGE,
			    "the rate none goes only in a rule of steadyd; give a rate, or auto");
	/* A small file must not slip past it to a later rule. */
	if (rule->is_excluded)
		rule->min_size = 0;
	return rule->is_auto || rule->is_excluded ? EXIT_OK : parse_rate(value, &rule->rate);
}

static enum exit_status set_probation(struct rule *rule, const char *value)
{
	rule->probation_ns = 0;
	if (!fnmatch("@(none|0*( )?(s|ms))", value, FNM_EXTMATCH | FNM_CASEFOLD))
		return EXIT_OK;
	if (parse_duration(value, &rule->probation_ns))
		return EXIT_USAGE;
	if (rule->probation_ns > PROBATION_MAX_S * NSEC_PER_SEC)
		return fail(EXIT_USAGE, "the probation '%s' is too long: the most is %d s", value,
			    PROBATION_MAX_S);
	return EXIT_OK;
}

static const char *const names[KEYS + 1] = {
	[KEY_PATH] = "path",	       [KEY_PROGRAM] = "program",
	[KEY_USER] = "user",	       [KEY_CGROUP] = "cgroup",
	[KEY_DIRECTION] = "direction", [KEY_RATE] = "rate",
	[KEY_FALLBACK] = "fallback",   [KEY_MIN_SIZE] = "min-size",
	[KEY_PROBATION] = "probation", [KEY_ON_REFUSAL] = "on-refusal",
	[KEY_PRIORITY] = "priority",
};

static enum exit_status set(struct rule *rule, enum key key, const char *value)
{
	switch (key) {
	case KEY_PATH:
		return set_path(rule, value);
	case KEY_PROGRAM:
		words_add(&rule->programs, alloc_printf("%s", value));
		return EXIT_OK;
	case KEY_USER:
		return set_user(rule, value);
	case KEY_CGROUP:
		return set_cgroup(rule, value);
	case KEY_DIRECTION:
		return parse_word("direction", value, direction_words, &rule->direction);
	case KEY_RATE:
		return set_rate(rule, value);
	case KEY_FALLBACK:
		return parse_rate(value, &rule->rate);
	case KEY_MIN_SIZE:
		return parse_size(value, &rule->min_size);
	case KEY_PROBATION:
		return set_probation(rule, value);
	case KEY_ON_REFUSAL:
		return parse_word("answer to a refusal", value, on_refusal_words,
				  &rule->on_refusal);
	default:
		return parse_priority(value, &rule->priority);
	}
}

enum exit_status key_find(const char *name, enum key *key)
{
	return parse_word("key", name, names, key);
}

bool key_takes_list(enum key key)
{
	return key == KEY_PROGRAM || key == KEY_USER;
}

enum exit_status draft_set(struct draft *draft, enum key key, const char *value)
{
	const bool repeats = key == KEY_PATH || key == KEY_CGROUP || key_takes_list(key);

	if (!*value)
		return fail(EXIT_USAGE, "the %s is empty", names[key]);
	if (draft->has[key] && !repeats)
		return fail(EXIT_USAGE, "the %s is given twice", names[key]);
	draft->has[key] = true;
	return set(draft->rule, key, value);
}

static enum exit_status check_exclusion(const struct draft *draft)
{
	static const enum key of_streams[] = { KEY_FALLBACK, KEY_MIN_SIZE, KEY_PROBATION,
					       KEY_ON_REFUSAL, KEY_PRIORITY };

	for (size_t i = 0; i < ARRAY_SIZE(of_streams); i++)
		if (draft->has[of_streams[i]])
			return fail(
				EXIT_USAGE,
				"the key %s does not go with the rate none, which gives no stream",
				names[of_streams[i]]);
	return EXIT_OK;
}

enum exit_status draft_check(const struct draft *draft)
{
	const struct rule *rule = draft->rule;

	if (rule->is_excluded)
		return check_exclusion(draft);
	if (draft->has[KEY_FALLBACK] && !rule->is_auto)
		return fail(EXIT_USAGE, "a fallback goes only with the rate auto");
	if (!rule->rate && rule->direction == DIRECTION_WRITE)
		return fail(
			EXIT_USAGE,
			"auto cannot tell the rate of a file that is yet to be written; give a rate");
	if (rule->direction == DIRECTION_WRITE && rule->on_refusal == ON_REFUSAL_FAIL)
		return fail(
			EXIT_USAGE,
			"only an open for reading can be made to fail; a refused recording goes on");
	if (!rule->rate && rule->on_refusal == ON_REFUSAL_FAIL)
		return fail(
			EXIT_USAGE,
			"an open cannot wait for the rate auto; give a fallback to judge it by");
	return EXIT_OK;
}
