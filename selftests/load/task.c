// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <linux/ioprio.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../lib/clock.h"
#include "fields.h"
#include "task.h"

void start_thread(pthread_t *thread, void *(*run)(void *), void *argument)
{
	errno = pthread_create(thread, NULL, run, argument);
	if (errno)
		err(1, "cannot start a thread");
}

void take_priority(const struct plan *plan)
{
	if (plan->realtime &&
	    syscall(SYS_ioprio_set, IOPRIO_WHO_PROCESS, 0, IOPRIO_PRIO_VALUE(IOPRIO_CLASS_RT, 0)))
		err(1, "ioprio_set");
}

void note_stall(const struct plan *plan)
{
	static atomic_flag stopping = ATOMIC_FLAG_INIT;
	struct json_object *report;

	if (!plan->until_stall || atomic_flag_test_and_set(&stopping))
		return;
	report = json_object_new_object();
	add_real(report, "stopped_at_s", (double)(now_ns() - plan->start_ns) / SECOND);
	print_fields(report);
	fflush(stdout);
	_exit(0);
}
