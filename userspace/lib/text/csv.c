// SPDX-License-Identifier: LGPL-2.1-or-later
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "lib/text/reading.h"

#define BLANKS " \t\f"
/* What a spreadsheet puts around a line that has one cell, or none. */
#define PADDING BLANKS ",;|\""
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define TITLE_LINES_MAX 16

static void trim_end(char *text, const char *set)
{
	size_t length = strlen(text);

	while (length && strchr(set, text[length - 1]))
		length--;
	text[length] = '\0';
}

/* The first of @set in @text that is not between quotes, or the end. */
static size_t find_unquoted(const char *text, const char *set)
{
	bool is_quoted = false;
	size_t i;

	for (i = 0; text[i] && (is_quoted || !strchr(set, text[i])); i++)
		is_quoted ^= text[i] == '"';
	return i;
}

/* A spreadsheet's errors begin with # too, and their rows must not vanish. */
static bool is_comment(const char *text)
{
	if (*text++ != '#')
		return false;
	return !strspn(text, CAPITALS) ||
	       (!strspn(text + strspn(text, CAPITALS "/0"), "!?") && strncmp(text, "N/A", 3) != 0);
}

/* Skips comments and empty rows. A # within a word, as in "#3" after a comma, is text. */
static int next_line(struct steady_csv *csv)
{
	char *text = csv->lines.text;
	int ret;

	while ((ret = steady_lines_next(&csv->lines)) > 0) {
		size_t start = strspn(text, PADDING), mark;

		if (is_comment(text + start) && !csv->width)
			snprintf(csv->comment, sizeof(csv->comment), "%s",
				 text + start + strspn(text + start, "#" BLANKS));
		if (!text[start] || is_comment(text + start))
			continue;
		mark = find_unquoted(text, "#");
		if (mark && strchr(BLANKS, text[mark - 1]) && is_comment(text + mark))
			text[mark] = '\0';
		break;
	}
	return ret;
}

/* A comma comes late, since beside any of the others it is a decimal mark. */
static char find_delimiter(const char *text)
{
	text += strspn(text, BLANKS);
	for (const char *candidate = ";|\t, "; *candidate; candidate++) {
		const char set[] = { *candidate, '\0' };
		const char *found = text + find_unquoted(text, set);

		if (found[strspn(found, BLANKS)])
			return *candidate;
	}
	return 0;
}

/* The length of the cell at @text. A unit in brackets belongs to the heading before it. */
static size_t cell_length(const char *text, char delimiter)
{
	const char set[] = { delimiter, delimiter == ' ' ? '\t' : '\0', '\0' };
	size_t length = find_unquoted(text, set);

	if (delimiter == ' ' && text[length] && strspn(text + length + 1, "[("))
		length += 1 + find_unquoted(text + length + 1, set);
	return length;
}

static void split(struct steady_csv *csv, const char *line)
{
	char *text = csv->storage;
	unsigned int count = 0;

	memcpy(text, line, strlen(line) + 1);
	csv->nr_cells = 0;
	while (*text && count < STEADY_CSV_CELLS_MAX) {
		char *cell = text + (csv->delimiter == ' ' ? strspn(text, BLANKS) : 0);

		text = cell + cell_length(cell, csv->delimiter);
		if (*text)
			*text++ = '\0';
		trim_end(cell, BLANKS "\"");
		csv->cells[count] = cell + strspn(cell, BLANKS "\"");
		if (*csv->cells[count++])
			csv->nr_cells = count;
	}
}

/* What follows the word @name at the start of @text, in any case; or NULL. */
static const char *after_word(const char *text, const char *name)
{
	/* Not strncasecmp(), for which a Turkish locale has another small I. */
	for (; *name; name++, text++)
		if ((*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text) != *name)
			return NULL;
	return isalpha((unsigned char)*text) ? NULL : text;
}

/* The value of a line such as "name = 1", or NULL. Every value begins as a number. */
static const char *setting_value(struct steady_csv *csv, const char *name)
{
	char *text = csv->lines.text;
	const char *value = name ? after_word(text + strspn(text, PADDING), name) : NULL;

	if (!value)
		return NULL;
	value += strspn(value, PADDING "=:");
	if (!strspn(value, "0123456789.-"))
		return NULL;
	trim_end(text, PADDING);
	return value;
}

/* Returns 1 if the line is a setting. */
static int take_setting(struct steady_csv *csv)
{
	const char *value = setting_value(csv, "version");
	char *end;

	if (value && (strtol(value, &end, 10) != STEADY_CSV_VERSION || *end))
		return steady_csv_fail(csv, "this release reads version %d, not version %.20s",
				       STEADY_CSV_VERSION, value);
	if (value)
		return 1;

	value = setting_value(csv, csv->setting_name);
	if (!value)
		return 0;
	if (csv->setting_line)
		return steady_csv_fail(csv, "line %lu has set the %s already", csv->setting_line,
				       csv->setting_name);
	snprintf(csv->setting, sizeof(csv->setting), "%s", value);
	csv->setting_line = csv->lines.number;
	return 1;
}

/* Returns how many cells of the present row are a heading of @column, and takes the last. */
static int find_column(const struct steady_csv *csv, struct steady_column *column)
{
	int found = 0;

	for (unsigned int i = 0; i < csv->nr_cells; i++) {
		for (const char *const *name = column->names; *name; name++) {
			const char *unit = after_word(csv->cells[i], *name);

			if (!unit)
				continue;
			unit += strspn(unit, BLANKS "_-[(");
			snprintf(column->unit, sizeof(column->unit), "%s", unit);
			trim_end(column->unit, BLANKS "])");
			column->name = *name;
			column->index = (int)i;
			found++;
			break;
		}
	}
	return found;
}

static void forget_columns(struct steady_csv *csv)
{
	for (unsigned int i = 0; i < csv->nr_columns; i++)
		csv->columns[i] =
			(struct steady_column){ .names = csv->columns[i].names, .index = -1 };
}

/* Returns 1 if the line is a header. It replaces an earlier one, which was a title then. */
static int take_header(struct steady_csv *csv)
{
	struct steady_column first = *csv->columns;

	if (!find_column(csv, &first))
		return 0;
	forget_columns(csv);
	for (unsigned int i = 0; i < csv->nr_columns; i++)
		if (find_column(csv, &csv->columns[i]) > 1)
			return steady_csv_fail(csv, "two columns could be the %s; rename one",
					       csv->columns[i].names[0]);
	csv->has_header = true;
	csv->width = csv->nr_cells;
	return 1;
}

static int check_width(struct steady_csv *csv)
{
	/* With blanks between the cells, there is no telling which one is missing. */
	if (csv->nr_cells > csv->width ||
	    (csv->has_header && csv->delimiter == ' ' && csv->nr_cells < csv->width))
		return steady_csv_fail(csv, "it has %u cell%s where the table has %u%s",
				       csv->nr_cells, csv->nr_cells == 1 ? "" : "s", csv->width,
				       csv->delimiter == ',' ? "; is a comma in a number?" : "");
	return 1;
}

/*
 * Many programs write their header as a comment. To be told from prose, it must have
 * a heading for each cell of the first row, and name the first two columns if it can.
 * Beside tabs, it may be lined up with spaces and end in a remark.
 */
static int take_comment_as_header(struct steady_csv *csv)
{
	const unsigned int width = csv->nr_cells;
	const char delimiter = csv->delimiter;
	const bool is_lined_up = delimiter == '\t' && !strchr(csv->comment, '\t');
	struct steady_column second = csv->columns[1];
	int ret = 0;

	if (is_lined_up || !delimiter)
		csv->delimiter = ' ';
	split(csv, csv->comment);
	if (is_lined_up && width > 2 && csv->nr_cells > width)
		csv->nr_cells = width;
	if (csv->nr_cells == width && (width == 1 || find_column(csv, &second)))
		ret = take_header(csv);

	csv->delimiter = delimiter;
	split(csv, csv->lines.text);
	return ret < 0 ? ret : 1;
}

static bool begins_as_number(const struct steady_csv *csv)
{
	return csv->nr_cells && strspn(csv->cells[0], "0123456789.,+-");
}

/* A title is skipped only above a header, or a mistyped first row would pass for one. */
static int fail_title(struct steady_csv *csv, unsigned long line)
{
	csv->lines.number = line;
	return steady_csv_fail(csv, "it is neither numbers nor a header with a column '%s'",
			       csv->columns->names[0]);
}

int steady_csv_first(struct steady_csv *csv)
{
	unsigned long title_line = 0, titles = 0;
	char header_delimiter = 0;
	int ret;

	forget_columns(csv);
	while ((ret = next_line(csv)) > 0) {
		/* Excel's own line "sep=;" says nothing that the next does not. */
		if (after_word(csv->lines.text, "sep=") && strlen(csv->lines.text) <= 6)
			continue;
		csv->delimiter = find_delimiter(csv->lines.text);
		split(csv, csv->lines.text);

		ret = take_setting(csv);
		if (!ret && !begins_as_number(csv) && (ret = take_header(csv)) > 0)
			header_delimiter = csv->delimiter;
		if (ret < 0)
			return ret;
		if (ret)
			continue;

		if (csv->has_header) {
			csv->delimiter = header_delimiter;
			split(csv, csv->lines.text);
			return check_width(csv);
		}
		if (begins_as_number(csv)) {
			ret = take_comment_as_header(csv);
			break;
		}
		if (titles++ == TITLE_LINES_MAX)
			break;
		title_line = title_line ? title_line : csv->lines.number;
	}
	return ret >= 0 && title_line && !csv->has_header ? fail_title(csv, title_line) : ret;
}

int steady_csv_next(struct steady_csv *csv)
{
	int ret = next_line(csv);

	if (ret <= 0)
		return ret;
	split(csv, csv->lines.text);
	return check_width(csv);
}

const char *steady_csv_cell(const struct steady_csv *csv, const struct steady_column *column)
{
	return column->index >= 0 && column->index < (int)csv->nr_cells ?
		       csv->cells[column->index] :
		       "";
}
