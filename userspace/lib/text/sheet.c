// SPDX-License-Identifier: LGPL-2.1-or-later
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "lib/text/sheet.h"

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
static int next_line(struct steady_sheet *sheet)
{
	char *text = sheet->lines.text;
	int ret;

	while ((ret = steady_lines_next(&sheet->lines)) > 0) {
		size_t start = strspn(text, PADDING), mark;

		if (is_comment(text + start) && !sheet->width)
			snprintf(sheet->comment, sizeof(sheet->comment), "%s",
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

static void split(struct steady_sheet *sheet, const char *line)
{
	char *text = sheet->storage;
	unsigned int count = 0;

	memcpy(text, line, strlen(line) + 1);
	sheet->nr_cells = 0;
	while (*text && count < STEADY_SHEET_CELLS_MAX) {
		char *cell = text + (sheet->delimiter == ' ' ? strspn(text, BLANKS) : 0);

		text = cell + cell_length(cell, sheet->delimiter);
		if (*text)
			*text++ = '\0';
		trim_end(cell, BLANKS "\"");
		sheet->cells[count] = cell + strspn(cell, BLANKS "\"");
		if (*sheet->cells[count++])
			sheet->nr_cells = count;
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
static const char *setting_value(struct steady_sheet *sheet, const char *name)
{
	char *text = sheet->lines.text;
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
static int take_setting(struct steady_sheet *sheet)
{
	const char *value = setting_value(sheet, "version");
	char *end;

	if (value && (strtol(value, &end, 10) != STEADY_SHEET_VERSION || *end))
		return steady_sheet_fail(sheet, "this release reads version %d, not version %.20s",
					 STEADY_SHEET_VERSION, value);
	if (value)
		return 1;

	value = setting_value(sheet, sheet->setting_name);
	if (!value)
		return 0;
	if (sheet->setting_line)
		return steady_sheet_fail(sheet, "line %lu has set the %s already",
					 sheet->setting_line, sheet->setting_name);
	snprintf(sheet->setting, sizeof(sheet->setting), "%s", value);
	sheet->setting_line = sheet->lines.number;
	return 1;
}

/* Returns how many cells of the present row are a heading of @column, and takes the last. */
static int find_column(const struct steady_sheet *sheet, struct steady_column *column)
{
	int found = 0;

	for (unsigned int i = 0; i < sheet->nr_cells; i++) {
		for (const char *const *name = column->names; *name; name++) {
			const char *unit = after_word(sheet->cells[i], *name);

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

static void forget_columns(struct steady_sheet *sheet)
{
	for (unsigned int i = 0; i < sheet->nr_columns; i++)
		sheet->columns[i] =
			(struct steady_column){ .names = sheet->columns[i].names, .index = -1 };
}

/* Returns 1 if the line is a header. It replaces an earlier one, which was a title then. */
static int take_header(struct steady_sheet *sheet)
{
	struct steady_column first = *sheet->columns;

	if (!find_column(sheet, &first))
		return 0;
	forget_columns(sheet);
	for (unsigned int i = 0; i < sheet->nr_columns; i++)
		if (find_column(sheet, &sheet->columns[i]) > 1)
			return steady_sheet_fail(sheet, "two columns could be the %s; rename one",
						 sheet->columns[i].names[0]);
	sheet->has_header = true;
	sheet->width = sheet->nr_cells;
	return 1;
}

static int check_width(struct steady_sheet *sheet)
{
	/* With blanks between the cells, there is no telling which one is missing. */
	if (sheet->nr_cells > sheet->width ||
	    (sheet->has_header && sheet->delimiter == ' ' && sheet->nr_cells < sheet->width))
		return steady_sheet_fail(
			sheet, "it has %u cell%s where the table has %u%s", sheet->nr_cells,
			sheet->nr_cells == 1 ? "" : "s", sheet->width,
			sheet->delimiter == ',' ? "; is a comma in a number?" : "");
	return 1;
}

/*
 * Many programs write their header as a comment. To be told from prose, it must have
 * a heading for each cell of the first row, and name the first two columns if it can.
 * Beside tabs, it may be lined up with spaces and end in a remark.
 */
static int take_comment_as_header(struct steady_sheet *sheet)
{
	const unsigned int width = sheet->nr_cells;
	const char delimiter = sheet->delimiter;
	const bool is_lined_up = delimiter == '\t' && !strchr(sheet->comment, '\t');
	struct steady_column second = sheet->columns[1];
	int ret = 0;

	if (is_lined_up || !delimiter)
		sheet->delimiter = ' ';
	split(sheet, sheet->comment);
	if (is_lined_up && width > 2 && sheet->nr_cells > width)
		sheet->nr_cells = width;
	if (sheet->nr_cells == width && (width == 1 || find_column(sheet, &second)))
		ret = take_header(sheet);

	sheet->delimiter = delimiter;
	split(sheet, sheet->lines.text);
	return ret < 0 ? ret : 1;
}

static bool begins_as_number(const struct steady_sheet *sheet)
{
	return sheet->nr_cells && strspn(sheet->cells[0], "0123456789.,+-");
}

/* A title is skipped only above a header, or a mistyped first row would pass for one. */
static int fail_title(struct steady_sheet *sheet, unsigned long line)
{
	sheet->lines.number = line;
	return steady_sheet_fail(sheet, "it is neither numbers nor a header with a column '%s'",
				 sheet->columns->names[0]);
}

int steady_sheet_first(struct steady_sheet *sheet)
{
	unsigned long title_line = 0, titles = 0;
	char header_delimiter = 0;
	int ret;

	forget_columns(sheet);
	while ((ret = next_line(sheet)) > 0) {
		/* Excel's own line "sep=;" says nothing that the next does not. */
		if (after_word(sheet->lines.text, "sep=") && strlen(sheet->lines.text) <= 6)
			continue;
		sheet->delimiter = find_delimiter(sheet->lines.text);
		split(sheet, sheet->lines.text);

		ret = take_setting(sheet);
		if (!ret && !begins_as_number(sheet) && (ret = take_header(sheet)) > 0)
			header_delimiter = sheet->delimiter;
		if (ret < 0)
			return ret;
		if (ret)
			continue;

		if (sheet->has_header) {
			sheet->delimiter = header_delimiter;
			split(sheet, sheet->lines.text);
			return check_width(sheet);
		}
		if (begins_as_number(sheet)) {
			ret = take_comment_as_header(sheet);
			break;
		}
		if (titles++ == TITLE_LINES_MAX)
			break;
		title_line = title_line ? title_line : sheet->lines.number;
	}
	return ret >= 0 && title_line && !sheet->has_header ? fail_title(sheet, title_line) : ret;
}

int steady_sheet_next(struct steady_sheet *sheet)
{
	int ret = next_line(sheet);

	if (ret <= 0)
		return ret;
	split(sheet, sheet->lines.text);
	return check_width(sheet);
}

const char *steady_sheet_cell(const struct steady_sheet *sheet, const struct steady_column *column)
{
	return column->index >= 0 && column->index < (int)sheet->nr_cells ?
		       sheet->cells[column->index] :
		       "";
}
