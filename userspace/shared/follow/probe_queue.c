// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/util/reopen.h"
#include "shared/probe/protocol.h"
#include "shared/follow/timer.h"
#include "shared/follow/probe_queue.h"

/* Of each kind, so that no first answer waits for a refinement. */
#define RUNNING_MAX 4
#define JOBS_MAX 192
#define REFINEMENTS_MAX 128
#define UNASKED_NS (5 * NSEC_PER_SEC)
#define LOOK_NS (500 * NSEC_PER_MSEC)
/* More than all the lines of a refinement. */
#define PROGRESS_BYTES 16384

static struct job {
	struct probe_task task;
	/* Its place in the queue; 0 while it is free. */
	uint64_t ticket;
	/* Opened with O_PATH. */
	int fd;
	int index;
	int64_t asked_ns;

	/* NULL while it waits. */
	sd_event_source *ending;
	pid_t pid;
	int answer;
	int64_t deadline_ns;
	/* It has been killed, and only its end is awaited. */
	bool is_cancelled;
} jobs[JOBS_MAX];

static uint64_t last_ticket;

/* The first that is in use from @job on, or NULL. */
static struct job *job_from(struct job *job)
{
	while (job < jobs + JOBS_MAX && !job->ticket)
		job++;
	return job < jobs + JOBS_MAX ? job : NULL;
}

static size_t count_jobs(bool refines, bool only_running)
{
	size_t count = 0;

	for (struct job *job = job_from(jobs); job; job = job_from(job + 1))
		count += job->task.refines == refines && (job->ending || !only_running);
	return count;
}

static void close_index(struct job *job)
{
	if (job->index >= 0)
		close(job->index);
	job->index = -1;
}

static void release(struct job *job)
{
	close_index(job);
	close(job->fd);
	*job = (struct job){ 0 };
}

static void tell_failure(const struct probe_task *task, const char *cause)
{
	task->tell(task, &(struct probe_answer){ 0 }, cause);
}

/* Returns whether the answer can be refined. */
static bool read_first_answer(const struct job *job)
{
	char *text = alloc_zeroed(PROBE_ANSWER_BYTES + 1);
	const ssize_t size = read(job->answer, text, PROBE_ANSWER_BYTES);
	struct probe_answer answer = { 0 };
	struct error_text why;

	if (size <= 0 && clock_now_ns() >= job->deadline_ns)
		tell_failure(&job->task, PROBE_NAME " ran out of time");
	else if (probe_parse_rate(text, MAX(size, 0), &answer, &why))
		job->task.tell(&job->task, &answer, NULL);
	else
		tell_failure(&job->task, why.text);
	free(text);
	return answer.can_refine;
}

/* Each line is written at once, so none is read in part. */
static void read_progress(const struct job *job)
{
	char text[PROGRESS_BYTES + 1];
	const ssize_t size = read(job->answer, text, PROGRESS_BYTES);
	struct probe_answer answer;
	struct error_text why;

	text[MAX(size, 0)] = '\0';
	for (const char *line = text, *end; (end = strchr(line, '\n')); line = end + 1)
		if (probe_parse_rate(line, strlen(line), &answer, &why))
			job->task.tell(&job->task, &answer, NULL);
}

static void look(void);
static struct timer next_look = { .expire = look };

static int on_end(sd_event_source *source, int pidfd, uint32_t events, void *context)
{
	struct job *job = context;
	bool goes_on = false;
	siginfo_t info;

	(void)events;
	waitid(P_PIDFD, pidfd, &info, WEXITED | WNOHANG);
	if (!job->is_cancelled && job->task.refines) {
		read_progress(job);
		/* This changes nothing if its last word has come. */
		tell_failure(&job->task, PROBE_NAME " ended without an answer");
	} else if (!job->is_cancelled) {
		goes_on = read_first_answer(job) && count_jobs(true, false) < REFINEMENTS_MAX;
	}
	close(job->answer);
	job->ending = sd_event_source_disable_unref(source);

	if (goes_on) {
		job->task.refines = true;
		job->asked_ns = clock_now_ns();
	} else {
		release(job);
	}
	timer_set(&next_look, clock_now_ns());
	return 0;
}

static int await_end(struct job *job)
{
	const int pidfd = pidfd_open(job->pid, 0);
	const int ret = pidfd < 0 ?
				-errno :
				sd_event_add_io(loop(), &job->ending, pidfd, EPOLLIN, on_end, job);

	if (ret < 0) {
		if (pidfd >= 0)
			close(pidfd);
		kill(job->pid, SIGKILL);
		waitpid(job->pid, NULL, 0);
		close(job->answer);
		return ret;
	}
	sd_event_source_set_io_fd_own(job->ending, true);
	return 0;
}

static void start(struct job *job)
{
	const struct probe_request request = { job->fd, job->index, .refines = job->task.refines,
					       .is_background = true };
	const int64_t wall_s = job->task.refines ? PROBE_REFINE_WALL_S : PROBE_WALL_S;
	struct error_text why;
	int ret;

	job->pid = probe_start(&request, &job->answer, &why);
	job->deadline_ns = clock_now_ns() + wall_s * NSEC_PER_SEC;
	close_index(job);
	ret = job->pid < 0 ? job->pid : await_end(job);
	if (ret < 0) {
		tell_failure(&job->task, job->pid < 0 ? why.text : strerror(-ret));
		release(job);
	}
}

static void start_waiting(bool refines)
{
	while (count_jobs(refines, true) < RUNNING_MAX) {
		struct job *first = NULL;

		for (struct job *job = job_from(jobs); job; job = job_from(job + 1))
			if (!job->ending && job->task.refines == refines &&
			    (!first || job->ticket < first->ticket))
				first = job;
		if (!first)
			return;
		start(first);
	}
}

static void kill_probe(const struct job *job)
{
	pidfd_send_signal(sd_event_source_get_io_fd(job->ending), SIGKILL, NULL, 0);
}

static void cancel(struct job *job)
{
	job->is_cancelled = true;
	if (job->ending)
		kill_probe(job);
	else
		release(job);
}

static void look(void)
{
	const int64_t now_ns = clock_now_ns();

	for (struct job *job = job_from(jobs); job; job = job_from(job + 1)) {
		timer_set_by(&next_look, now_ns + LOOK_NS);
		if (job->ending && job->task.refines && !job->is_cancelled)
			read_progress(job);
		if ((job->task.refines || !job->ending) && now_ns - job->asked_ns > UNASKED_NS)
			cancel(job);
		else if (job->ending && now_ns >= job->deadline_ns)
			kill_probe(job);
	}
	start_waiting(false);
	start_waiting(true);
}

void probe_queue_add(const struct probe_task *task, int fd, int index)
{
	struct job *job = jobs;

	while (job < jobs + JOBS_MAX && job->ticket)
		job++;
	if (job == jobs + JOBS_MAX || (task->refines && count_jobs(true, false) >= REFINEMENTS_MAX))
		return;
	job->fd = open(file_link(fd).text, O_PATH | O_CLOEXEC);
	if (job->fd < 0) {
		tell_failure(task, strerror(errno));
		return;
	}
	job->index = index < 0 ? -1 : fcntl(index, F_DUPFD_CLOEXEC, 0);
	job->task = *task;
	job->ticket = ++last_ticket;
	job->asked_ns = clock_now_ns();
	start_waiting(task->refines);
	timer_set_by(&next_look, clock_now_ns() + LOOK_NS);
}

const struct probe_task *probe_queue_ask(const struct file_version *version)
{
	for (struct job *job = job_from(jobs); job; job = job_from(job + 1)) {
		if (!job->is_cancelled && is_same_file_version(&job->task.version, version)) {
			job->asked_ns = clock_now_ns();
			return &job->task;
		}
	}
	return NULL;
}

void probe_queue_cancel(const struct file_version *version)
{
	for (struct job *job = job_from(jobs); job; job = job_from(job + 1))
		if (!version || is_same_file_version(&job->task.version, version))
			cancel(job);
}

bool probe_queue_owns(pid_t pid)
{
	for (struct job *job = job_from(jobs); job; job = job_from(job + 1))
		if (job->ending && job->pid == pid)
			return true;
	return false;
}
