// SPDX-License-Identifier: GPL-2.0
#include <signal.h>

#include "cluster/stripectl/tasks.h"

enum exit_status stripes_do(enum stripes_task task, const struct stripes_job *job)
{
	static enum exit_status (*const tasks[])(struct site *, const struct stripes_job *) = {
		[STRIPES_IMPORT] = task_import, [STRIPES_EXPORT] = task_export,
		[STRIPES_REMOVE] = task_remove, [STRIPES_SHOW] = task_show,
		[STRIPES_DRAIN] = task_drain,	[STRIPES_RESUME] = task_resume,
	};
	struct site site;
	enum exit_status status;

	if (task != STRIPES_SHOW)
		signal(SIGPIPE, SIG_IGN);
	peer_init();
	status = site_open(&site, job, task == STRIPES_IMPORT) ?: tasks[task](&site, job);
	site_close(&site);
	return status;
}
