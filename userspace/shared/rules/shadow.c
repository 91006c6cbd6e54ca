// SPDX-License-Identifier: GPL-2.0
/* Whether earlier rules cover all that a rule does. In doubt, they do not. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "shared/rules/rules.h"

#define NAMED_MAX 3

static bool includes_program(const char *outer, const char *inner)
{
	const bool is_path = strchr(inner, '/');

	if (!(is_path ? strcmp : strcasecmp)(outer, inner))
		return true;
	if (strpbrk(inner, "*?[\\"))
		return false;
	if (strchr(outer, '/'))
		return is_path && !fnmatch(outer, inner, 0);
	/* A long name also covers whatever begins like it. */
	return (is_path || strlen(inner) < COMM_SIZE - 1) &&
	       !fnmatch(outer, basename(inner), FNM_CASEFOLD);
}

static bool includes_programs(const struct words *outer, const struct words *inner)
{
	for (size_t i = 0; outer->count && i < inner->count; i++) {
		size_t j = 0;

		while (j < outer->count && !includes_program(outer->items[j], inner->items[i]))
			j++;
		if (j == outer->count)
			return false;
	}
	return !outer->count || inner->count;
}

static bool includes_users(const struct rule *outer, const struct rule *inner)
{
	for (size_t i = 0; outer->nr_users && i < inner->nr_users; i++)
		if (!rule_has_user(outer, inner->users[i]))
			return false;
	return !outer->nr_users || inner->nr_users;
}

static bool includes_cgroups(const struct globs *outer, const struct globs *inner)
{
	for (size_t i = 0; outer->count && i < inner->count; i++)
		if (!globs_include(outer, &inner->items[i]))
			return false;
	return !outer->count || inner->count;
}

static bool goes(const struct rule *rule, enum direction way)
{
	return rule->direction == way || rule->direction == DIRECTION_BOTH;
}

static const struct rule *find_earlier(const struct rules *rules, const struct rule *rule,
				       const struct glob *path, enum direction way)
{
	for (const struct rule *earlier = rules->items; earlier < rule; earlier++)
		if (goes(earlier, way) && includes_programs(&earlier->programs, &rule->programs) &&
		    includes_users(earlier, rule) &&
		    includes_cgroups(&earlier->cgroups, &rule->cgroups) &&
		    globs_include(&earlier->paths, path))
			return earlier;
	return NULL;
}

/* The rate auto has nothing for a file that is written, unless there is a fallback. */
static bool decides(const struct rule *rule, enum direction way)
{
	return goes(rule, way) && (way == DIRECTION_READ || rule->rate || rule->is_excluded);
}

static char *join_names(const struct rules *rules, const bool *is_named)
{
	char *names = NULL;

	for (size_t i = 0, count = 0; i < rules->count && count <= NAMED_MAX; i++) {
		char *before = names;

		if (!is_named[i])
			continue;
		if (count++ == NAMED_MAX)
			names = alloc_printf("%s and more", before);
		else
			names = alloc_printf("%s%s[%s]", before ?: "", before ? ", " : "",
					     rules->items[i].name);
		free(before);
	}
	return names;
}

char *rules_shadowing(const struct rules *rules, size_t number)
{
	const struct rule *rule = &rules->items[number];
	bool *is_named = alloc_zeroed(rules->count * sizeof(*is_named)), is_shadowed = true;
	char *names;

	for (enum direction way = DIRECTION_READ; way < DIRECTION_BOTH; way++) {
		for (size_t i = 0; is_shadowed && decides(rule, way) && i < rule->paths.count;
		     i++) {
			const struct rule *earlier =
				find_earlier(rules, rule, &rule->paths.items[i], way);

			is_shadowed = earlier;
			if (earlier)
				is_named[earlier - rules->items] = true;
		}
	}
	names = is_shadowed ? join_names(rules, is_named) : NULL;
	free(is_named);
	return names;
}
