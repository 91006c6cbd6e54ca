// SPDX-License-Identifier: GPL-2.0
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "shared/rules/rules.h"

const char *const direction_words[] = { "read", "write", "both", NULL };
const char *const on_refusal_words[] = { "continue", "fail", NULL };

struct rule *rules_add(struct rules *rules)
{
	struct rule *rule = ARRAY_APPEND(rules->items, rules->count);

	*rule = (struct rule){
		.direction = DIRECTION_BOTH,
		.min_size = RULE_MIN_SIZE,
		.probation_ns = RULE_PROBATION_NS,
	};
	return rule;
}

void rules_free(struct rules *rules)
{
	for (size_t i = 0; i < rules->count; i++) {
		struct rule *rule = &rules->items[i];

		free(rule->name);
		free(rule->file);
		globs_free(&rule->paths);
		globs_free(&rule->cgroups);
		words_free(&rule->programs);
		free(rule->users);
	}
	free(rules->items);
	*rules = (struct rules){ 0 };
}

bool rule_covers_file(const struct rule *rule, const struct words *names)
{
	for (size_t i = 0; i < names->count; i++)
		if (!rule->paths.count || globs_match(&rule->paths, names->items[i]))
			return true;
	return false;
}

/* A script has its own name only as its comm, which the kernel cuts short. */
static bool is_program(const char *program, const struct actor *actor)
{
	if (strchr(program, '/'))
		return !fnmatch(program, actor->program, 0);
	return !fnmatch(program, basename(actor->program), FNM_CASEFOLD) ||
	       !fnmatch(program, actor->comm, FNM_CASEFOLD) ||
	       !strncasecmp(program, actor->comm, COMM_SIZE - 1);
}

static bool covers_program(const struct rule *rule, const struct actor *actor)
{
	for (size_t i = 0; i < rule->programs.count; i++)
		if (is_program(rule->programs.items[i], actor))
			return true;
	return !rule->programs.count;
}

bool rule_has_user(const struct rule *rule, uid_t user)
{
	for (size_t i = 0; i < rule->nr_users; i++)
		if (rule->users[i] == user)
			return true;
	return false;
}

static bool covers_user(const struct rule *rule, const struct actor *actor)
{
	return !rule->nr_users || rule_has_user(rule, actor->real_user) ||
	       rule_has_user(rule, actor->effective_user);
}

bool rule_covers_actor(const struct rule *rule, const struct actor *actor)
{
	return covers_program(rule, actor) && covers_user(rule, actor) &&
	       (!rule->cgroups.count || globs_match(&rule->cgroups, actor->cgroup));
}

bool rule_covers_size(const struct rule *rule, enum direction direction, const char *path,
		      uint64_t size)
{
	return size >= rule->min_size || (direction == DIRECTION_WRITE && is_media_name(path));
}

bool is_media_name(const char *path)
{
	return !fnmatch(
		"*.@(3gp|aac|ac3|aif|aiff|asf|avi|braw|caf|dav|dts|dv|flac|flv|h264|h265|hevc|m2t|"
		"m2ts|m2v|m4a|m4s|m4v|mjpeg|mka|mkv|mov|mp2|mp3|mp4|mpeg|mpg|mts|mxf|nut|oga|ogg|"
		"ogv|opus|ts|vob|w64|wav|webm|wma|wmv|wtv|y4m|yuv)?(.part|.tmp)",
		basename(path), FNM_EXTMATCH | FNM_CASEFOLD);
}
