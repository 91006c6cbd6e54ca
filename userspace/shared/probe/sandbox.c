// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "shared/util/alloc.h"
#include "shared/probe/protocol.h"
#include "shared/util/util.h"

#define OVERFLOW_ID 65534

int sandbox_open_helper(const char *name)
{
	static const char *const places[] = { "../libexec/steady", "." };
	char own[PATH_MAX] = "";
	int fd = -ENOENT;

	if (readlink("/proc/self/exe", own, sizeof(own) - 1) < 0)
		return -errno;
	*strrchr(own, '/') = '\0';
	for (size_t i = 0; fd < 0 && i < ARRAY_SIZE(places); i++) {
		char *path = alloc_printf("%s/%s/%s", own, places[i], name);

		fd = open(path, O_PATH | O_CLOEXEC);
		fd = fd < 0 ? -errno : fd;
		free(path);
	}
	return fd;
}

static int become_nobody(void)
{
	const struct passwd *account = getpwnam("nobody");
	const uid_t user = account && account->pw_uid ? account->pw_uid : OVERFLOW_ID;
	const gid_t group = account && account->pw_gid ? account->pw_gid : OVERFLOW_ID;

	return setgroups(0, NULL) || setresgid(group, group, group) || setresuid(user, user, user);
}

/* It can fail only where the limit is lower already. */
static void limit(int resource, rlim_t most)
{
	setrlimit(resource, &(struct rlimit){ most, most });
}

/* Returns the program's new number, or -1. */
static int arrange_descriptors(const struct spawn_args *args)
{
	const int program = fcntl(args->program, F_DUPFD_CLOEXEC, PROBE_INDEX_FD + 1);
	const int index = fcntl(args->index, F_DUPFD_CLOEXEC, PROBE_INDEX_FD + 1);

	if (dup2(args->input, STDIN_FILENO) < 0 || dup2(args->output, STDOUT_FILENO) < 0 ||
	    dup2(args->output, STDERR_FILENO) < 0 ||
	    close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC) ||
	    (index >= 0 && dup2(index, PROBE_INDEX_FD) < 0))
		return -1;
	return program;
}

static void enter(const struct spawn_args *args)
{
	char name[] = PROBE_NAME, option[32] = "", *environment[] = { NULL };
	char *arguments[] = { name, args->option ? option : NULL, NULL };
	const int program = arrange_descriptors(args);
	sigset_t none;

	if (program < 0 || chdir("/") || (!geteuid() && become_nobody()))
		return;
	strncat(option, args->option ?: "", sizeof(option) - strlen(option) - 1);
	limit(RLIMIT_AS, PROBE_MEMORY_BYTES);
	limit(RLIMIT_DATA, MAX(physical_memory_bytes() / PROBE_DATA_DIVISOR, PROBE_DATA_BYTES_MIN));
	limit(RLIMIT_CPU, PROBE_CPU_S + args->more_cpu_s);
	limit(RLIMIT_FSIZE, 0);
	limit(RLIMIT_CORE, 0);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	/* After the change of user, which clears the first. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0);
	if (!prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		fexecve(program, arguments, environment);
}

pid_t sandbox_start(const struct spawn_args *args)
{
	const pid_t pid = fork();

	if (pid)
		return pid < 0 ? -errno : pid;
	enter(args);
	_exit(EXIT_FAILURE);
}
