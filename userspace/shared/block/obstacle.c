// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shared/block/disk.h"

bool obstacle_set(struct obstacle *obstacle, enum obstacle_kind kind, const char *format, ...)
{
	va_list args;

	obstacle->kind = kind;
	va_start(args, format);
	vsnprintf(obstacle->text, sizeof(obstacle->text), format, args);
	va_end(args);
	return false;
}

bool obstacle_set_errno(struct obstacle *obstacle, int error, const char *format, ...)
{
	char action[sizeof(obstacle->text)];
	va_list args;

	error = abs(error);
	va_start(args, format);
	vsnprintf(action, sizeof(action), format, args);
	va_end(args);
	return obstacle_set(obstacle,
			    error == EACCES || error == EPERM ? OBSTACLE_DENIED : OBSTACLE_ERROR,
			    "%s: %s", action, strerror(error));
}

enum exit_status obstacle_report(const struct obstacle *obstacle)
{
	static const enum exit_status statuses[] = {
		[OBSTACLE_ERROR] = EXIT_FAILED,		 [OBSTACLE_DENIED] = EXIT_DENIED,
		[OBSTACLE_FILE_SYSTEM] = EXIT_NOT_READY, [OBSTACLE_DEVICE] = EXIT_NOT_READY,
		[OBSTACLE_GONE] = EXIT_NOT_READY,
	};

	return fail(statuses[obstacle->kind], "%s", obstacle->text);
}
