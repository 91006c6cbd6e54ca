// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "shared/util/report.h"
#include "shared/util/text.h"

#define MESSAGE_MAX (PATH_MAX + 512)
#define BAR_NAME_SIZE 32
#define BAR "##############################"

static int bar_columns;
static const char *blamed_path;
static unsigned long blamed_line;
static _Thread_local char *diverted;
static _Thread_local size_t diverted_size;

bool error_set(struct error_text *why, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(why->text, sizeof(why->text), format, args);
	va_end(args);
	return false;
}

static void wipe_bar(void)
{
	if (bar_columns <= 0)
		return;
	fprintf(stderr, "\r%*s\r", bar_columns, "");
	bar_columns = 0;
}

__attribute__((format(printf, 2, 0))) static void emit(int error, const char *format, va_list args)
{
	char message[MESSAGE_MAX], escaped[TEXT_ESCAPED_SIZE(MESSAGE_MAX)];
	size_t used = 0;

	if (diverted) {
		vsnprintf(diverted, diverted_size, format, args);
		return;
	}
	if (blamed_path)
		used = snprintf(message, sizeof(message), "%.*s: line %lu: ", PATH_MAX, blamed_path,
				blamed_line);
	vsnprintf(message + used, sizeof(message) - used, format, args);
	text_escape(escaped, sizeof(escaped), message);
	wipe_bar();
	fprintf(stderr, "%s: %s%s%s\n", program_invocation_short_name, escaped, error ? ": " : "",
		error ? strerror(error) : "");
}

void report(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit(0, format, args);
	va_end(args);
}

enum exit_status fail(enum exit_status status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit(0, format, args);
	va_end(args);
	return status;
}

enum exit_status fail_errno(int error, const char *format, ...)
{
	va_list args;

	error = abs(error);
	va_start(args, format);
	emit(error, format, args);
	va_end(args);
	return error == EACCES || error == EPERM ? EXIT_DENIED : EXIT_FAILED;
}

enum exit_status fail_input(int error, const char *path, const char *why)
{
	error = abs(error);
	if (error == EBADMSG || error == EFBIG || error == ERANGE || error == EINVAL)
		return fail(EXIT_USAGE, "%s: %s", path, why);
	return fail_errno(error, "cannot read %s", path);
}

void report_blame(const char *path, unsigned long line)
{
	blamed_path = path;
	blamed_line = line;
}

void report_divert(char *text, size_t size)
{
	diverted = text;
	diverted_size = size;
}

void report_progress(const char *doing, const char *name, unsigned int percent)
{
	const int width = sizeof(BAR) - 1;
	static unsigned int drawn;
	char shown[BAR_NAME_SIZE];

	if (bar_columns && percent == drawn)
		return;
	drawn = percent;
	text_escape(shown, sizeof(shown), basename(name));
	if (percent >= 100)
		wipe_bar();
	else if (isatty(STDERR_FILENO))
		bar_columns = fprintf(stderr, "\r%s %s [%-*.*s] %2u%%", doing, shown, width,
				      width * (int)percent / 100, BAR, percent);
}
