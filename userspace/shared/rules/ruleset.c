// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "shared/rules/rules.h"
#include "shared/util/config.h"

#define COMMENT_MARKS "#;"

struct parser {
	struct config config;
	struct rules *rules;
	struct draft draft;
};

static enum exit_status take_path(struct draft *draft, const struct config_value *value)
{
	const char *path = value->text;

	if (value->has_comment)
		return fail(
			EXIT_USAGE,
			"a # or ; after a space may be a comment or part of the path; put the path in quotes");
	if (!value->is_quoted &&
	    (strstr(path, ",/") || strstr(path, ";/") || strstr(path, ":/") || strstr(path, " /")))
		return fail(
			EXIT_USAGE,
			"this looks like several paths; give each a line 'path = ...', or put the one in quotes");
	return draft_set(draft, KEY_PATH, path);
}

static enum exit_status take_list(struct draft *draft, enum key key, char *list)
{
	enum exit_status status = EXIT_OK;
	struct config_value item;

	while (list && !status)
		status = config_value(strsep(&list, ",;"), COMMENT_MARKS, &item) ?:
				 draft_set(draft, key, item.text);
	return status;
}

static enum exit_status take_key(struct config *config, const char *name, char *text)
{
	struct draft *draft = &container_of(config, struct parser, config)->draft;
	struct config_value value;
	enum key key;

	if (config_value(text, COMMENT_MARKS, &value))
		return EXIT_USAGE;
	if (!draft->rule && !strcmp(name, "version"))
		return config_check_version(value.text, RULESET_VERSION);
	if (!draft->rule)
		return fail(
			EXIT_USAGE,
			"'%.60s' is in no rule; start one with a name in brackets, like [films]",
			name);
	if (key_find(name, &key))
		return EXIT_USAGE;
	if (key == KEY_PATH)
		return take_path(draft, &value);
	return key_takes_list(key) ? take_list(draft, key, value.text) :
				     draft_set(draft, key, value.text);
}

/* What a rule lacks is told at its first line. */
static enum exit_status end_rule(const struct parser *parser)
{
	const struct draft *draft = &parser->draft;

	if (!draft->rule)
		return EXIT_OK;
	report_blame(parser->config.path, draft->rule->line);
	if (!draft->has[KEY_PATH] || !draft->has[KEY_RATE])
		return fail(EXIT_USAGE, "the rule [%s] has no %s", draft->rule->name,
			    draft->has[KEY_PATH] ? "rate" : "path");
	return draft_check(draft);
}

static enum exit_status begin_rule(struct config *config, const char *name)
{
	struct parser *parser = container_of(config, struct parser, config);
	struct rule *rule;

	if (parser->rules->count == RULESET_RULES_MAX)
		return fail(EXIT_USAGE, "there are more than %d rules", RULESET_RULES_MAX);
	if (end_rule(parser))
		return EXIT_USAGE;
	rule = rules_add(parser->rules);
	rule->name = alloc_printf("%s", name);
	rule->file = alloc_printf("%s", config->path);
	rule->line = config->line;
	parser->draft = (struct draft){ .rule = rule };
	return EXIT_OK;
}

enum exit_status ruleset_read_file(const char *path, struct rules *rules)
{
	struct parser parser = { { path, begin_rule, .on_key = take_key }, .rules = rules };
	const enum exit_status status = config_read(&parser.config) ?: end_rule(&parser);

	report_blame(NULL, 0);
	return status;
}

const char *ruleset_default_path(void)
{
	const char *path = getenv(RULESET_VARIABLE);

	return path && *path ? path : RULESET_PATH;
}

char *ruleset_directory(const char *path)
{
	const size_t suffix = fnmatch("*" RULESET_SUFFIX, path, 0) ? 0 : strlen(RULESET_SUFFIX);

	return alloc_printf("%.*s.d", (int)(strlen(path) - suffix), path);
}

bool ruleset_includes(const char *name)
{
	return !fnmatch("*" RULESET_SUFFIX, name, FNM_PERIOD | FNM_CASEFOLD);
}

static enum exit_status read_file(const char *path, struct rules *rules)
{
	struct stat status;

	if (stat(path, &status))
		return errno == ENOENT ? EXIT_OK : fail_errno(errno, "cannot read %s", path);
	/* A named pipe would hold the daemon up. A link to /dev/null masks a file. */
	if (!S_ISREG(status.st_mode))
		return S_ISCHR(status.st_mode) ? EXIT_OK :
						 fail(EXIT_USAGE, "%s is not a file", path);
	if ((uint64_t)status.st_size > RULESET_FILE_BYTES_MAX)
		return fail(EXIT_USAGE, "%s is larger than 1 MiB, the most for rules", path);
	return ruleset_read_file(path, rules);
}

static int is_included(const struct dirent *entry)
{
	return ruleset_includes(entry->d_name);
}

static enum exit_status read_directory(const char *directory, struct rules *rules)
{
	enum exit_status status = EXIT_OK;
	struct dirent **entries;
	const int count = scandir(directory, &entries, is_included, alphasort);

	if (count < 0)
		return errno == ENOENT ? EXIT_OK : fail_errno(errno, "cannot read %s", directory);
	for (int i = 0; i < count; i++) {
		char *path = alloc_printf("%s/%s", directory, entries[i]->d_name);

		if (!status)
			status = read_file(path, rules);
		free(path);
		free(entries[i]);
	}
	free(entries);
	return status;
}

enum exit_status ruleset_read(const char *path, struct rules *rules)
{
	char *directory = ruleset_directory(path);
	enum exit_status status;

	*rules = (struct rules){ 0 };
	status = read_file(path, rules);
	if (!status)
		status = read_directory(directory, rules);
	if (status)
		rules_free(rules);
	free(directory);
	return status;
}
