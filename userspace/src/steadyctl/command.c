// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "shared/probe/protocol.h"
#include "shared/util/alloc.h"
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
