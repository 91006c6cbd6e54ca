// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/steady.h>

#include "shared/util/clock.h"
#include "shared/probe/client.h"
#include "shared/follow/timer.h"
#include "shared/follow/lookup.h"
#include "shared/probe/protocol.h"

#define PROBES_MAX 4
#define CACHED_MAX 256
/* In the whole cache: some seventy films. */
#define SLOTS_KEPT (4 * STEADY_SCHEDULE_SECONDS_MAX)
/* A probe may have failed only because the disk was busy. */
#define FAILURE_KEPT_NS (60 * NSEC_PER_SEC)

static struct cached_rate {
	struct file_version version;
	int64_t indexed_ns;
	struct estimate estimate;
	int64_t expires_ns;
} cache[CACHED_MAX];

static struct probe {
	/* NULL while the place is free. */
	sd_event_source *ending;
	struct file_version version;
	/* When the index that it was given was written, or 0. */
	int64_t indexed_ns;
	pid_t pid;
	int answer;
	int64_t deadline_ns;
} probes[PROBES_MAX];

struct file_version file_version_of(const struct statx *status)
{
	return (struct file_version){
		.id = file_id_of(status),
		.size = status->stx_size,
		.modified_ns = status->stx_mtime.tv_sec * NSEC_PER_SEC + status->stx_mtime.tv_nsec,
	};
}

static bool is_same(const struct file_version *one, const struct file_version *other)
{
	return is_same_file(one->id, other->id) && one->size == other->size &&
	       one->modified_ns == other->modified_ns;
}

static struct estimate failure(const char *cause)
{
	struct estimate estimate = { .state = ESTIMATE_FAILED };

	error_set(&estimate.why, "%s", cause);
	return estimate;
}

static struct cached_rate *find_cached(const struct file_version *version)
{
	const int64_t now_ns = clock_now_ns();

	for (size_t i = 0; i < CACHED_MAX; i++)
		if (now_ns < cache[i].expires_ns && is_same(&cache[i].version, version))
			return &cache[i];
	return NULL;
}

static void forget(struct cached_rate *cached)
{
	free(cached->estimate.schedule.bytes);
	*cached = (struct cached_rate){ 0 };
}

static void remember(const struct probe *probe, struct estimate estimate)
{
	static size_t newest;
	size_t slots = 0;

	newest = (newest + 1) % CACHED_MAX;
	forget(&cache[newest]);
	cache[newest] = (struct cached_rate){
		.version = probe->version,
		.indexed_ns = probe->indexed_ns,
		.estimate = estimate,
		.expires_ns = estimate.rate ? NEVER : clock_now_ns() + FAILURE_KEPT_NS,
	};

	for (size_t age = 0; age < CACHED_MAX; age++) {
		struct cached_rate *cached = &cache[(newest + CACHED_MAX - age) % CACHED_MAX];

		slots += cached->estimate.schedule.count;
		if (slots > SLOTS_KEPT && cached->estimate.schedule.count)
			forget(cached);
	}
}

struct estimate rate_cache_peek(const struct file_version *version)
{
	const struct cached_rate *cached = find_cached(version);

	if (cached)
		return cached->estimate;
	for (size_t i = 0; i < PROBES_MAX; i++)
		if (probes[i].ending && is_same(&probes[i].version, version))
			return (struct estimate){ .state = ESTIMATE_PENDING,
						  .is_indexed = probes[i].indexed_ns };
	return (struct estimate){ .state = ESTIMATE_NONE };
}

static struct estimate read_answer(const struct probe *probe)
{
	char *answer = alloc_zeroed(PROBE_ANSWER_BYTES + 1);
	const ssize_t size = read(probe->answer, answer, PROBE_ANSWER_BYTES);
	struct estimate estimate = { .state = ESTIMATE_KNOWN };

	if (size <= 0 && clock_now_ns() >= probe->deadline_ns)
		estimate = failure(PROBE_NAME " ran out of time");
	else if (!probe_parse_rate(answer, MAX(size, 0), &estimate.rate, &estimate.schedule,
				   &estimate.why))
		estimate.state = ESTIMATE_FAILED;
	free(answer);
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
static struct timer deadline = { .expire = kill_overdue };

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
			timer_set_by(&deadline, probes[i].deadline_ns);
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
		close(probe->answer);
		return ret;
	}
	probe->deadline_ns = clock_now_ns() + PROBE_WALL_S * NSEC_PER_SEC;
	timer_set_by(&deadline, probe->deadline_ns);
	return sd_event_source_set_io_fd_own(probe->ending, true);
}

static struct estimate start(struct probe *probe, int fd, int index)
{
	const struct probe_request request = { fd, index, .is_background = true };
	struct error_text why;
	int ret;

	if (fcntl(fd, F_GETLEASE) == F_WRLCK)
		return failure("opening it would break the program's lease");
	probe->pid = probe_start(&request, &probe->answer, &why);
	if (probe->pid < 0)
		return failure(why.text);
	ret = await_end(probe);
	return ret < 0 ? failure(strerror(-ret)) : rate_cache_peek(&probe->version);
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

struct estimate rate_cache_get(const struct file_version *version, int fd, const char *path)
{
	int64_t indexed_ns = 0;
	const int index = open_index(&(struct index_home){ fd, .path = path }, &indexed_ns);
	struct cached_rate *cached = find_cached(version);
	struct estimate estimate;

	if (cached && cached->indexed_ns != indexed_ns)
		forget(cached);
	estimate = rate_cache_peek(version);
	for (size_t i = 0; i < PROBES_MAX && estimate.state == ESTIMATE_NONE; i++) {
		if (!probes[i].ending) {
			probes[i].version = *version;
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

bool rate_cache_owns(pid_t pid)
{
	for (size_t i = 0; i < PROBES_MAX; i++)
		if (probes[i].ending && probes[i].pid == pid)
			return true;
	return false;
}

void rate_cache_stop(void)
{
	for (size_t i = 0; i < PROBES_MAX; i++)
		if (probes[i].ending)
			kill_probe(&probes[i]);
}
