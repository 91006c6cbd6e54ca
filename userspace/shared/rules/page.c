// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/rules/book.h"
#include "shared/rules/keys.h"
#include "shared/rules/page.h"
#include "shared/util/config.h"

#define COMMENT_MARKS "#;"

struct page {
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
	struct draft *draft = &container_of(config, struct page, config)->draft;
	struct config_value value;
	enum key key;

	if (config_value(text, COMMENT_MARKS, &value))
		return EXIT_USAGE;
	if (!draft->rule && !strcmp(name, "version"))
		return config_check_version(value.text, BOOK_VERSION);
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
static enum exit_status end_rule(const struct page *page)
{
	const struct draft *draft = &page->draft;

	if (!draft->rule)
		return EXIT_OK;
	report_blame(page->config.path, draft->rule->line);
	if (!draft->has[KEY_PATH] || !draft->has[KEY_RATE])
		return fail(EXIT_USAGE, "the rule [%s] has no %s", draft->rule->name,
			    draft->has[KEY_PATH] ? "rate" : "path");
	return draft_check(draft);
}

static enum exit_status begin_rule(struct config *config, const char *name)
{
	struct page *page = container_of(config, struct page, config);
	struct rule *rule;

	if (page->rules->count == BOOK_RULES_MAX)
		return fail(EXIT_USAGE, "there are more than %d rules", BOOK_RULES_MAX);
	if (end_rule(page))
		return EXIT_USAGE;
	rule = rules_add(page->rules);
	rule->name = alloc_printf("%s", name);
	rule->file = alloc_printf("%s", config->path);
	rule->line = config->line;
	page->draft = (struct draft){ .rule = rule };
	return EXIT_OK;
}

enum exit_status page_read(const char *path, struct rules *rules)
{
	struct page page = { { path, begin_rule, .on_key = take_key }, .rules = rules };
	const enum exit_status status = config_read(&page.config) ?: end_rule(&page);

	report_blame(NULL, 0);
	return status;
}
