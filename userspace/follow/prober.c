// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/steady.h>

#include "common/clock.h"
#include "follow/alarm.h"
#include "follow/prober.h"
#include "follow/sandbox.h"
#include "media/answer.h"

#define PROBES_MAX 4
#define MEMOS_MAX 256
/* A probe may have failed only because the disk was busy. */
#define FAILURE_KEPT_NS (60 * NSEC_PER_SEC)

static struct memo {
	struct edition edition;
	struct estimate estimate;
	int64_t expires_ns;
} memos[MEMOS_MAX];

static struct probe {
	/* NULL while the place is free. */
	sd_event_source *ending;
	struct edition edition;
	pid_t pid;
	int answer;
	int64_t deadline_ns;
} probes[PROBES_MAX];

struct edition edition_of(const struct statx *status)
{
	return (struct edition){
		.id = file_id_of(status),
		.size = status->stx_size,
		.modified_ns = status->stx_mtime.tv_sec * NSEC_PER_SEC + status->stx_mtime.tv_nsec,
	};
}

static bool is_same(const struct edition *one, const struct edition *other)
{
	return is_same_file(one->id, other->id) && one->size == other->size &&
	       one->modified_ns == other->modified_ns;
}

static struct estimate failure(const char *cause)
{
	struct estimate estimate = { .state = ESTIMATE_FAILED };

	snprintf(estimate.cause, sizeof(estimate.cause), "%.*s", (int)strcspn(cause, "\n"), cause);
	return estimate;
}

static void remember(const struct edition *edition, struct estimate estimate)
{
	static size_t oldest;

	memos[oldest++ % MEMOS_MAX] = (struct memo){
		.edition = *edition,
		.estimate = estimate,
		.expires_ns = estimate.rate ? NEVER : clock_now_ns() + FAILURE_KEPT_NS,
	};
}

struct estimate prober_recall(const struct edition *edition)
{
	const int64_t now_ns = clock_now_ns();

	for (size_t i = 0; i < MEMOS_MAX; i++)
		if (now_ns < memos[i].expires_ns && is_same(&memos[i].edition, edition))
			return memos[i].estimate;
	for (size_t i = 0; i < PROBES_MAX; i++)
		if (probes[i].ending && is_same(&probes[i].edition, edition))
			return (struct estimate){ .state = ESTIMATE_PENDING };
	return (struct estimate){ .state = ESTIMATE_NONE };
}

/* The probe has parsed a stranger's file, so its word is not taken on trust. */
static struct estimate read_answer(const struct probe *probe)
{
	char text[128] = "", *end;
	uint64_t rate;

	if (read(probe->answer, text, sizeof(text) - 1) <= 0)
		return failure(clock_now_ns() >= probe->deadline_ns ?
				       PROBE_NAME " ran out of time" :
				       PROBE_NAME " ended without an answer");
	rate = strtoull(text, &end, 10);
	if (end == text)
		return failure(text);
	if (*end != '\n' || !rate || rate > PROBE_RATE_MAX)
		return failure("the file claims a rate that is not believable");
	return (struct estimate){ .state = ESTIMATE_KNOWN, .rate = rate };
}

static int on_end(sd_event_source *source, int pidfd, uint32_t events, void *context)
{
	struct probe *probe = context;
	siginfo_t info;

	(void)events;
	waitid(P_PIDFD, pidfd, &info, WEXITED | WNOHANG);
	remember(&probe->edition, read_answer(probe));
	close(probe->answer);
	probe->ending = sd_event_source_disable_unref(source);
	return 0;
}

static void kill_overdue(void);
static struct alarm deadline = { .ring = kill_overdue };

static void kill_probe(const struct probe *probe)
{
	pidfd_send_signal(sd_event_source_get_io_fd(probe->ending), SIGKILL, NULL, 0);
}

static void kill_overdue(void)
{
	for (size_t i = 0; i < PROBES_MAX; i++) {
		if (probes[i].ending && clock_now_ns() >= probes[i].deadline_ns)
			kill_probe(&probes[i]);
		else if (probes[i].ending)
			alarm_set_by(&deadline, probes[i].deadline_ns);
	}
}

static int await_end(struct probe *probe)
{
	const int pidfd = pidfd_open(probe->pid, 0);
	const int ret =
		pidfd < 0 ? -errno :
			    sd_event_add_io(loop(), &probe->ending, pidfd, EPOLLIN, on_end, probe);

	if (ret < 0) {
		if (pidfd >= 0)
			close(pidfd);
		kill(probe->pid, SIGKILL);
		waitpid(probe->pid, NULL, 0);
		return ret;
	}
	probe->deadline_ns = clock_now_ns() + PROBE_WALL_S * NSEC_PER_SEC;
	alarm_set_by(&deadline, probe->deadline_ns);
	return sd_event_source_set_io_fd_own(probe->ending, true);
}

static int launch(struct probe *probe, int program, int input)
{
	int ends[2], ret;

	if (pipe2(ends, O_CLOEXEC | O_NONBLOCK))
		return -errno;
	probe->pid = sandbox_start(program, input, ends[1]);
	probe->answer = ends[0];
	close(ends[1]);
	ret = probe->pid < 0 ? probe->pid : await_end(probe);
	if (ret < 0)
		close(ends[0]);
	return ret;
}

static struct estimate start(struct probe *probe, int fd)
{
	int program, input, ret;

	if (fcntl(fd, F_GETLEASE) == F_WRLCK)
		return failure("opening it would break the program's lease");
	program = sandbox_open_probe();
	if (program < 0)
		return failure(PROBE_NAME " is not installed");
	input = open(proc_path(getpid(), "fd/%d", fd).text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	ret = input < 0 ? -errno : launch(probe, program, input);
	if (input >= 0)
		close(input);
	close(program);
	return ret < 0 ? failure(strerror(-ret)) : (struct estimate){ .state = ESTIMATE_PENDING };
}

struct estimate prober_ask(const struct edition *edition, int fd)
{
	const struct estimate known = prober_recall(edition);

	if (known.state != ESTIMATE_NONE)
		return known;
	for (size_t i = 0; i < PROBES_MAX; i++) {
		if (!probes[i].ending) {
			probes[i].edition = *edition;
			return start(&probes[i], fd);
		}
	}
	return (struct estimate){ .state = ESTIMATE_PENDING };
}

bool prober_owns(pid_t pid)
{
	for (size_t i = 0; i < PROBES_MAX; i++)
		if (probes[i].ending && probes[i].pid == pid)
			return true;
	return false;
}

void prober_stop(void)
{
	for (size_t i = 0; i < PROBES_MAX; i++)
		if (probes[i].ending)
			kill_probe(&probes[i]);
}
