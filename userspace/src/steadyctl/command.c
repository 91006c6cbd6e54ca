// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "shared/probe/protocol.h"
#include "shared/util/alloc.h"
#include "shared/util/text.h"
#include "src/steadyctl/steadyctl.h"

#define STRIPES "steady-stripes"

enum exit_status command_disk(const struct command *command, int argc, char **argv,
			      struct disk *disk)
{
	const char *path;
	enum exit_status status = command_operand(command, argc, argv, "disk", &path);

	return status ? status : disk_from_path(disk, path);
}

bool command_progress(const struct disk *disk, unsigned int percent)
{
	static unsigned int shown = UINT_MAX;

	if (percent != shown)
		report_progress("measuring", disk->name, percent);
	shown = percent;
	return true;
}

enum exit_status command_run_in_stripes(int argc, char **argv)
{
	const int program = sandbox_open_helper(STRIPES);
	enum exit_status status;
	char **words;

	if (program < 0)
		return fail(EXIT_FAILED,
			    "striped titles need " STRIPES ", from the package steady-serve");

	/* Its messages begin with this program's name. */
	words = alloc_zeroed((argc + 2) * sizeof(*words));
	words[0] = program_invocation_name;
	memcpy(words + 1, argv, argc * sizeof(*words));
	fexecve(program, words, environ);
	status = fail_errno(errno, "cannot run " STRIPES);
	free(words);
	return status;
}

void command_print(const char *format, ...)
{
	static char line[2 * sizeof(struct quoted)], escaped[TEXT_ESCAPED_SIZE(sizeof(line))];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	text_escape(escaped, sizeof(escaped), line);
	text_for_locale(line, sizeof(line), escaped);
	puts(line);
}
