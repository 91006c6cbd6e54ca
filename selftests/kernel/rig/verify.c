// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "guest.h"
#include "verify.h"

#define FILE_BYTES (20 * MIB)

pid_t verify_start(const char *path)
{
	pid_t child = spawn();

	if (child)
		return child;
	/* Otherwise each job lays the file out anew, under the others. */
	if (!exists(path) && ftruncate(must_open(path, O_WRONLY | O_CREAT), FILE_BYTES))
		err(1, "%s", path);
	setenv("TARGET", path, 1);
	execlp("fio", "fio", "--output=/dev/null", "--eta=never", "--max-jobs=4",
	       text("%s/kernel/rig/verify.fio", getenv("SELFTESTS")), NULL);
	err(1, "fio");
}

pid_t verify_start_loop(const char *path)
{
	sigset_t stop, pending;
	pid_t loop;

	sigemptyset(&stop);
	sigaddset(&stop, SIGUSR1);
	sigprocmask(SIG_BLOCK, &stop, NULL);
	loop = spawn();
	if (loop)
		return loop;

	closefrom(STDERR_FILENO + 1);
	do {
		if (!succeeds(verify_start(path)))
			_exit(1);
		sigpending(&pending);
	} while (!sigismember(&pending, SIGUSR1));
	_exit(0);
}

bool verify_stop_loop(pid_t loop)
{
	return !kill(loop, SIGUSR1) && succeeds(loop);
}
