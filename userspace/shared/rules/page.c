// SPDX-License-Identifier: GPL-2.0
#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "shared/util/units.h"
#include "lib/text/lines.h"
#include "shared/rules/book.h"
#include "shared/rules/keys.h"
#include "shared/rules/page.h"

#define BLANKS " \t\f\v"
#define COMMENT_MARKS "#;"

struct page {
	const char *path;
	struct steady_lines lines;
	char why[256];
	struct rules *rules;
	struct draft draft;
	/* The last line that inih was given still has to come back as a key. */
	bool awaits_key;
	enum exit_status status;
};

static char *trim(char *text)
{
	size_t length;

	text += strspn(text, BLANKS);
	for (length = strlen(text); length && strchr(BLANKS, text[length - 1]);)
		text[--length] = '\0';
	return text;
}

static bool is_blank_or_comment(const char *text)
{
	return strchr(COMMENT_MARKS, text[strspn(text, BLANKS)]);
}

/* What is within quotes, if they are around the whole value. Word processors curl them. */
static char *unquote(char *value)
{
	static const char *const quotes[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "\u201c", "\u201d" }, { "\u2018", "\u2019" }
	};

	for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
		const size_t length = strlen(quotes[i][0]);
		char *end = strncmp(value, quotes[i][0], length) != 0 ?
				    NULL :
				    strstr(value + length, quotes[i][1]);

		if (end && is_blank_or_comment(end + length)) {
			*end = '\0';
			return value + length;
		}
	}
	return NULL;
}

static char *find_comment(char *value)
{
	for (char *at = value; (at = strpbrk(at, COMMENT_MARKS)); at++)
		if (at == value || strchr(BLANKS, at[-1]))
			return at;
	return NULL;
}

static char *without_comment(char *value)
{
	char *comment = find_comment(value);

	if (comment)
		*comment = '\0';
	return trim(value);
}

static char *bare(char *value)
{
	char *quoted = unquote(value);

	return quoted ? quoted : without_comment(value);
}

static enum exit_status take_path(struct draft *draft, char *value)
{
	const char *quoted = unquote(value);

	if (quoted)
		return draft_set(draft, KEY_PATH, quoted);
	if (find_comment(value))
		return fail(
			EXIT_USAGE,
			"a # or ; after a space may be a comment or part of the path; put the path in quotes");
	if (strstr(value, ", /") || strstr(value, ",/") || strstr(value, ";/") ||
	    strstr(value, "; /") || strstr(value, ":/") || strstr(value, " /"))
		return fail(
			EXIT_USAGE,
			"this looks like several paths; give each a line 'path = ...', or put the one in quotes");
	return draft_set(draft, KEY_PATH, value);
}

static enum exit_status take_value(struct draft *draft, enum key key, char *value)
{
	enum exit_status status = EXIT_OK;

	if (key == KEY_PATH)
		return take_path(draft, value);
	value = bare(value);
	if (!key_takes_list(key))
		return draft_set(draft, key, value);
	while (value && !status)
		status = draft_set(draft, key, bare(trim(strsep(&value, ",;"))));
	return status;
}

static enum exit_status take_version(const char *name, char *value)
{
	uint64_t version;

	if (strcasecmp(name, "version") != 0)
		return fail(
			EXIT_USAGE,
			"'%.60s' is in no rule; start one with a name in brackets, like [films]",
			name);
	if (parse_count("version", bare(value), 1, UINT32_MAX, &version))
		return EXIT_USAGE;
	if (version > BOOK_VERSION)
		return fail(EXIT_USAGE,
			    "these rules are for a later release; this one reads version %d",
			    BOOK_VERSION);
	return EXIT_OK;
}

static int take_key(void *context, const char *section, const char *name, const char *value)
{
	char *copy = alloc_printf("%s", value);
	struct page *page = context;
	enum key key;

	(void)section;
	page->awaits_key = false;
	if (!page->draft.rule)
		page->status = take_version(name, copy);
	else if (key_find(name, &key))
		page->status = EXIT_USAGE;
	else
		page->status = take_value(&page->draft, key, copy);
	free(copy);
	return !page->status;
}

static enum exit_status end_rule(const struct page *page)
{
	const struct draft *draft = &page->draft;

	if (!draft->rule)
		return EXIT_OK;
	report_blame(page->path, draft->rule->line);
	if (!draft->has[KEY_PATH] || !draft->has[KEY_RATE])
		return fail(EXIT_USAGE, "the rule [%s] has no %s", draft->rule->name,
			    draft->has[KEY_PATH] ? "rate" : "path");
	return draft_check(draft);
}

/* inih tells neither of a section with no keys nor of one that has the name of the last. */
static enum exit_status begin_rule(struct page *page, char *heading)
{
	char *end = strchr(heading, ']');
	struct rule *rule;

	if (end_rule(page))
		return EXIT_USAGE;
	report_blame(page->path, page->lines.number);
	if (!end || !is_blank_or_comment(end + 1))
		return fail(EXIT_USAGE, "a rule's name stands alone in brackets, like [films]");
	if (page->rules->count == BOOK_RULES_MAX)
		return fail(EXIT_USAGE, "there are more than %d rules", BOOK_RULES_MAX);
	*end = '\0';
	rule = rules_add(page->rules);
	rule->name = alloc_printf("%s", trim(heading + 1));
	rule->file = alloc_printf("%s", page->path);
	rule->line = page->lines.number;
	page->draft = (struct draft){ .rule = rule };
	return EXIT_OK;
}

/* Returns NULL at the end, or after a mistake. */
static char *next_line(struct page *page)
{
	int ret;

	if (page->awaits_key)
		page->status =
			fail(EXIT_USAGE, "this is not 'key = value', a [name] or a # comment");
	if (page->status)
		return NULL;
	report_blame(NULL, 0);
	ret = steady_lines_next(&page->lines);
	if (ret < 0)
		page->status = fail_input(ret, page->path, page->why);
	if (ret <= 0)
		return NULL;
	report_blame(page->path, page->lines.number);
	return trim(page->lines.text);
}

/* Lines go to inih unindented, or it would take them to continue the one before. */
static char *feed(char *buffer, int size, void *context)
{
	struct page *page = context;
	char *line;

	while ((line = next_line(page)) && (*line == '[' || is_blank_or_comment(line)))
		if (*line == '[')
			page->status = begin_rule(page, line);
	if (!line)
		return NULL;
	page->awaits_key = true;
	snprintf(buffer, size, "%s\n", line);
	return buffer;
}

enum exit_status page_read(const char *path, struct rules *rules)
{
	struct page page = { .path = path, .rules = rules };
	int ret = steady_lines_open(&page.lines, path, page.why, sizeof(page.why));

	ini_max_line = sizeof(page.lines.text);
	ini_allow_inline_comments = false;
	if (ret)
		page.status = fail_input(ret, path, page.why);
	else if (ini_parse_stream(feed, &page, take_key, &page) && !page.status)
		page.status = fail(EXIT_FAILED, "cannot parse %s", path);
	if (!page.status)
		page.status = end_rule(&page);
	report_blame(NULL, 0);
	steady_lines_close(&page.lines);
	return page.status;
}
