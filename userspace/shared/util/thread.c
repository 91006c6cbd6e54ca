// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "shared/util/thread.h"

atomic_bool stopping;

enum exit_status thread_start(pthread_t *thread, int *event, void *(*work)(void *), void *argument)
{
	int error;

	*event = eventfd(0, EFD_CLOEXEC);
	error = *event < 0 ? errno : pthread_create(thread, NULL, work, argument);
	if (!error)
		return EXIT_OK;
	if (*event >= 0)
		close(*event);
	return fail_errno(error, "cannot start a thread");
}
