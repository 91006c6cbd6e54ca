// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/ioprio.h>
#include <linux/openat2.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "shared/follow/lookup_ahead.h"

#define THREADS_MAX 8
#define LOWEST_LEVEL (IOPRIO_NR_LEVELS - 1)

static atomic_uint threads;

bool lookup_is_cached(const char *path)
{
	const struct open_how how = { .flags = O_PATH | O_NOFOLLOW | O_CLOEXEC,
				      .resolve = RESOLVE_CACHED };
	const int fd = (int)syscall(SYS_openat2, AT_FDCWD, path, &how, sizeof(how));

	if (fd < 0)
		return errno != EAGAIN;
	close(fd);
	return true;
}

int io_hurry(void)
{
	const int former = (int)syscall(SYS_ioprio_get, IOPRIO_WHO_PROCESS, 0);

	syscall(SYS_ioprio_set, IOPRIO_WHO_PROCESS, 0,
		IOPRIO_PRIO_VALUE(IOPRIO_CLASS_RT, LOWEST_LEVEL));
	return former;
}

void io_relax(int former)
{
	syscall(SYS_ioprio_set, IOPRIO_WHO_PROCESS, 0, former);
}

static void *look_up(void *argument)
{
	struct words *paths = argument;
	struct stat status;

	io_hurry();
	for (size_t i = 0; i < paths->count && !lstat(paths->items[i], &status); i++)
		;
	words_free(paths);
	free(paths);
	threads--;
	return NULL;
}

void lookup_ahead(struct words *paths)
{
	struct words *own = alloc_zeroed(sizeof(*own));
	sigset_t all, before;
	pthread_t thread;

	*own = *paths;
	*paths = (struct words){ 0 };

	/* The event loop takes the signals. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	if (++threads <= THREADS_MAX && !pthread_create(&thread, NULL, look_up, own)) {
		pthread_detach(thread);
	} else {
		threads--;
		words_free(own);
		free(own);
	}
	pthread_sigmask(SIG_SETMASK, &before, NULL);
}
