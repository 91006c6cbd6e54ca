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

#include "shared/util/clock.h"
#include "shared/util/alloc.h"
#include "shared/probe/sandbox.h"
#include "shared/follow/alarm.h"
#include "shared/follow/prober.h"
#include "lib/media/sidecar.h"
#include "shared/probe/answer.h"

#define PROBES_MAX 4
#define MEMOS_MAX 256
/* In all memos: some seventy films. */
#define SLOTS_KEPT (4 * STEADY_SCHEDULE_SECONDS_MAX)
/* The longest schedule fits, since the answer is read only when the probe has ended. */
#define ANSWER_BYTES (1 << 20)
#define LINE_BYTES 128
/* A probe may have failed only because the disk was busy. */
#define FAILURE_KEPT_NS (60 * NSEC_PER_SEC)

static struct memo {
	struct edition edition;
	int64_t indexed_ns;
	struct estimate estimate;
	int64_t expires_ns;
} memos[MEMOS_MAX];

static struct probe {
	/* NULL while the place is free. */
	sd_event_source *ending;
	struct edition edition;
	/* When the index that it was given was written, or 0. */
	int64_t indexed_ns;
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

static struct memo *find_memo(const struct edition *edition)
{
	const int64_t now_ns = clock_now_ns();

	for (size_t i = 0; i < MEMOS_MAX; i++)
		if (now_ns < memos[i].expires_ns && is_same(&memos[i].edition, edition))
			return &memos[i];
	return NULL;
}

static void forget(struct memo *memo)
{
	free(memo->estimate.schedule.bytes);
	*memo = (struct memo){ 0 };
}

static void remember(const struct probe *probe, struct estimate estimate)
{
	static size_t newest;
	size_t slots = 0;

	newest = (newest + 1) % MEMOS_MAX;
	forget(&memos[newest]);
	memos[newest] = (struct memo){
		.edition = probe->edition,
		.indexed_ns = probe->indexed_ns,
		.estimate = estimate,
		.expires_ns = estimate.rate ? NEVER : clock_now_ns() + FAILURE_KEPT_NS,
	};

	for (size_t age = 0; age < MEMOS_MAX; age++) {
		struct memo *memo = &memos[(newest + MEMOS_MAX - age) % MEMOS_MAX];

		slots += memo->estimate.schedule.count;
		if (slots > SLOTS_KEPT && memo->estimate.schedule.count)
			forget(memo);
	}
}

struct estimate prober_recall(const struct edition *edition)
{
	const struct memo *memo = find_memo(edition);

	if (memo)
		return memo->estimate;
	for (size_t i = 0; i < PROBES_MAX; i++)
		if (probes[i].ending && is_same(&probes[i].edition, edition))
			return (struct estimate){ .state = ESTIMATE_PENDING,
						  .is_indexed = probes[i].indexed_ns };
	return (struct estimate){ .state = ESTIMATE_NONE };
}

static bool read_schedule(int answer, struct steady_slots *slots)
{
	const ssize_t size = slots->count * sizeof(*slots->bytes);
	bool is_good;

	slots->slot_ns = NSEC_PER_SEC;
	slots->bytes = alloc_zeroed(size);
	is_good = read(answer, slots->bytes, size) == size;
	for (size_t i = 0; i < slots->count; i++)
		is_good &= slots->bytes[i] <= PROBE_RATE_MAX;
	if (!is_good)
		free(slots->bytes);
	return is_good;
}

/* The probe has parsed a stranger's file, so its word is not taken on trust. */
static struct estimate read_answer(const struct probe *probe)
{
	struct estimate estimate = { .state = ESTIMATE_KNOWN };
	char text[LINE_BYTES] = "", *end;

	for (end = text; end < text + sizeof(text) - 1 && read(probe->answer, end, 1) == 1;)
		if (*end++ == '\n')
			break;
	if (end == text)
		return failure(clock_now_ns() >= probe->deadline_ns ?
				       PROBE_NAME " ran out of time" :
				       PROBE_NAME " ended without an answer");

	estimate.rate = strtoull(text, &end, 10);
	if (end == text)
		return failure(text);
	if (*end == ' ')
		estimate.schedule.count = strtoul(end, &end, 10);
	if (*end != '\n' || !estimate.rate || estimate.rate > PROBE_RATE_MAX ||
	    estimate.schedule.count > STEADY_SCHEDULE_SECONDS_MAX ||
	    (estimate.schedule.count && !read_schedule(probe->answer, &estimate.schedule)))
		return failure("the file claims a rate that is not believable");
	return estimate;
}

static int on_end(sd_event_source *source, int pidfd, uint32_t events, void *context)
{
	struct probe *probe = context;
	siginfo_t info;

	(void)events;
	waitid(P_PIDFD, pidfd, &info, WEXITED | WNOHANG);
	remember(probe, read_answer(probe));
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

static int launch(struct probe *probe, struct errand *errand)
{
	int ends[2], ret;

	if (pipe2(ends, O_CLOEXEC | O_NONBLOCK))
		return -errno;
	if (errand->index >= 0)
		fcntl(ends[1], F_SETPIPE_SZ, ANSWER_BYTES);
	errand->output = ends[1];
	probe->pid = sandbox_start(errand);
	probe->answer = ends[0];
	close(ends[1]);
	ret = probe->pid < 0 ? probe->pid : await_end(probe);
	if (ret < 0)
		close(ends[0]);
	return ret;
}

static struct estimate start(struct probe *probe, int fd, int index)
{
	struct errand errand = { .index = index };
	int ret;

	if (fcntl(fd, F_GETLEASE) == F_WRLCK)
		return failure("opening it would break the program's lease");
	errand.program = sandbox_open_probe();
	if (errand.program < 0)
		return failure(PROBE_NAME " is not installed");
	errand.input =
		open(proc_path(getpid(), "fd/%d", fd).text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	ret = errand.input < 0 ? -errno : launch(probe, &errand);
	if (errand.input >= 0)
		close(errand.input);
	close(errand.program);
	return ret < 0 ? failure(strerror(-ret)) : prober_recall(&probe->edition);
}

/* The newest, since a stale one may lie where it cannot be replaced. Negative if there is none. */
static int open_index(const struct index_home *home, int64_t *indexed_ns)
{
	int newest = -1;

	for (enum sidecar_place place = 0; home->path && place < SIDECAR_PLACES; place++) {
		int fd = steady_sidecar_open(home, place);
		struct stat status;

		if (fd >= 0 && !fstat(fd, &status) &&
		    status.st_ctim.tv_sec * NSEC_PER_SEC + status.st_ctim.tv_nsec > *indexed_ns) {
			const int older = newest;

			*indexed_ns = status.st_ctim.tv_sec * NSEC_PER_SEC + status.st_ctim.tv_nsec;
			newest = fd;
			fd = older;
		}
		if (fd >= 0)
			close(fd);
	}
	return newest;
}

struct estimate prober_ask(const struct edition *edition, int fd, const char *path)
{
	int64_t indexed_ns = 0;
	const int index = open_index(&(struct index_home){ fd, .path = path }, &indexed_ns);
	struct memo *memo = find_memo(edition);
	struct estimate estimate;

	if (memo && memo->indexed_ns != indexed_ns)
		forget(memo);
	estimate = prober_recall(edition);
	for (size_t i = 0; i < PROBES_MAX && estimate.state == ESTIMATE_NONE; i++) {
		if (!probes[i].ending) {
			probes[i].edition = *edition;
			probes[i].indexed_ns = indexed_ns;
			estimate = start(&probes[i], fd, index);
		}
	}
	if (index >= 0)
		close(index);
	if (estimate.state == ESTIMATE_NONE)
		return (struct estimate){ .state = ESTIMATE_PENDING, .is_indexed = index >= 0 };
	return estimate;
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
