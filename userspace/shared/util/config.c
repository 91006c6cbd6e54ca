// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>

#include "lib/text/reading.h"
#include "shared/util/config.h"
#include "shared/util/units.h"

#define BLANKS " \t\f\v"
#define LINE_COMMENT_MARKS "#;"

static char *trim(char *text)
{
	size_t length;

	text += strspn(text, BLANKS);
	for (length = strlen(text); length && strchr(BLANKS, text[length - 1]);)
		text[--length] = '\0';
	return text;
}

static bool is_blank_or_comment(const char *text, const char *marks)
{
	return strchr(marks, text[strspn(text, BLANKS)]);
}

/* What a word processor leaves behind would make a name that matches nothing, and no error. */
static enum exit_status check_typing(const char *text)
{
	if (steady_has_special_space(text))
		return fail(
			EXIT_USAGE,
			"'%.60s' has a no-break or zero-width space; type it again, or put it in quotes if a name has one",
			text);
	if (!strncmp(text, "\u201c", 3) || !strncmp(text, "\u2018", 3))
		return fail(EXIT_USAGE, "%.60s is in curly quotes; use straight ones", text);
	return EXIT_OK;
}

enum exit_status config_value(char *text, const char *marks, struct config_value *value)
{
	char *start = trim(text), *end = strspn(start, "\"'") ? strchr(start + 1, *start) : NULL;

	if (end && is_blank_or_comment(end + 1, marks)) {
		*end = '\0';
		*value = (struct config_value){ start + 1, .is_quoted = true };
		return EXIT_OK;
	}

	end = strpbrk(start, marks);
	while (end && end != start && !strchr(BLANKS, end[-1]))
		end = strpbrk(end + 1, marks);
	if (end)
		*end = '\0';
	*value = (struct config_value){ trim(start), .has_comment = end };
	return check_typing(value->text);
}

enum exit_status config_check_version(const char *text, unsigned int newest)
{
	uint64_t version;

	if (parse_count("version", text, 1, UINT32_MAX, &version))
		return EXIT_USAGE;
	if (version > newest)
		return fail(EXIT_USAGE, "this is for a later release; this one reads version %u",
			    newest);
	return EXIT_OK;
}

static enum exit_status take_section(struct config *config, char *line)
{
	char *end = strchr(line, ']');

	if (!end || !is_blank_or_comment(end + 1, LINE_COMMENT_MARKS))
		return fail(EXIT_USAGE, "a name stands alone in brackets, like [films]");
	*end = '\0';
	return config->on_section ? config->on_section(config, trim(line + 1)) : EXIT_OK;
}

static enum exit_status take_setting(struct config *config, char *line)
{
	char *separator = strpbrk(line, "=:"), *key;

	if (!separator || separator == line)
		return check_typing(line) ?:
					    fail(EXIT_USAGE,
						 "this is not 'key = value', a [name] or a # comment");
	*separator = '\0';
	key = trim(line);
	for (char *at = key; *at; at++)
		*at = strchr("_ ", *at) ? '-' : (char)tolower((unsigned char)*at);
	return check_typing(key) ?: config->on_key(config, key, trim(separator + 1));
}

static enum exit_status take_line(struct config *config, char *line)
{
	if (is_blank_or_comment(line, LINE_COMMENT_MARKS))
		return EXIT_OK;
	return *line == '[' ? take_section(config, line) : take_setting(config, line);
}

enum exit_status config_read(struct config *config)
{
	enum exit_status status = EXIT_OK;
	struct steady_lines lines;
	struct error_text why;
	int ret = steady_lines_open(&lines, config->path, why.text, sizeof(why.text));

	while (ret >= 0 && !status && (ret = steady_lines_next(&lines)) > 0) {
		config->line = lines.number;
		report_blame(config->path, config->line);
		status = take_line(config, trim(lines.text));
	}
	report_blame(NULL, 0);
	steady_lines_close(&lines);
	return ret < 0 ? fail_input(ret, config->path, why.text) : status;
}
