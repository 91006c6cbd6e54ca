// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "follow/proc.h"
#include "follow/sandbox.h"
#include "media/answer.h"

#define OVERFLOW_ID 65534

int sandbox_open_probe(void)
{
	static const char *const places[] = { "../libexec/steady", "." };
	char own[PATH_MAX];
	int fd = proc_read_link(proc_path(getpid(), "exe"), own);

	if (fd)
		return fd;
	*strrchr(own, '/') = '\0';
	fd = -ENOENT;
	for (size_t i = 0; fd < 0 && i < ARRAY_SIZE(places); i++) {
		char *path = heap_print("%s/%s/" PROBE_NAME, own, places[i]);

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

static int arrange_descriptors(int input, int output)
{
	return dup2(input, STDIN_FILENO) < 0 || dup2(output, STDOUT_FILENO) < 0 ||
	       dup2(output, STDERR_FILENO) < 0 ||
	       close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
}

static void enter(int program, int input, int output)
{
	char name[] = PROBE_NAME, *arguments[] = { name, NULL }, *environment[] = { NULL };
	sigset_t none;

	if (arrange_descriptors(input, output) || chdir("/") || (!geteuid() && become_nobody()))
		return;
	limit(RLIMIT_AS, PROBE_MEMORY_BYTES);
	limit(RLIMIT_CPU, PROBE_CPU_S);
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

pid_t sandbox_start(int program, int input, int output)
{
	const pid_t pid = fork();

	if (pid)
		return pid < 0 ? -errno : pid;
	enter(program, input, output);
	_exit(EXIT_FAILURE);
}
