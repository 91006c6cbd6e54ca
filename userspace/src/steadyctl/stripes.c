// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <unistd.h>

#include "shared/probe/sandbox.h"
#include "src/steadyctl/command.h"
#include "src/steadyctl/stripes.h"

#define HELPER "steady-stripes"

enum exit_status stripes_do(enum stripes_task task, const struct stripes_job *job)
{
	const int program = sandbox_open_helper(HELPER);

	(void)task, (void)job;
	if (program < 0)
		return fail(EXIT_FAILED,
			    "striped titles need " HELPER ", from the package steady-serve");
	fexecve(program, command_line, environ);
	return fail_errno(errno, "cannot run " HELPER);
}
