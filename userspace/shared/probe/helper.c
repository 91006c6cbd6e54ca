// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/util/alloc.h"
#include "shared/util/reopen.h"
#include "shared/util/replace.h"
#include "shared/probe/sandbox.h"
#include "shared/probe/helper.h"
#include "shared/probe/answer.h"

#define LOOK_MS 250
#define PIECE_BYTES 65536

struct answer {
	uint8_t *bytes;
	size_t size, room;
	/* Of the line of progress. */
	size_t dots;
	bool is_good;
};

static int give_up(struct helper_job *job, int error, const char *cause)
{
	error_set(&job->why, "%s", cause ?: strerror(abs(error)));
	return error < 0 ? error : error > 0 ? -error : -EIO;
}

static int collect(struct helper_job *job, int pipe, int64_t deadline_ns, struct answer *answer)
{
	for (ssize_t got = -1; got;) {
		if (answer->size + PIECE_BYTES >= answer->room) {
			answer->room = 2 * answer->room + 2 * PIECE_BYTES;
			answer->bytes = alloc_array(answer->bytes, answer->room, 1);
		}
		if (poll(&(struct pollfd){ .fd = pipe, .events = POLLIN }, 1, LOOK_MS) > 0)
			got = read(pipe, answer->bytes + answer->size, PIECE_BYTES);
		else
			got = -1;
		answer->size += MAX(got, 0);
		answer->bytes[answer->size] = '\0';
		while (answer->bytes[answer->dots] == '.')
			answer->dots++;

		if (answer->size > INDEX_BYTES_MAX + PIECE_BYTES)
			return give_up(job, EMEDIUMTYPE, "it has too many frames");
		if (clock_now_ns() > deadline_ns)
			return give_up(job, ETIMEDOUT, PROBE_NAME " ran out of time");
		if (!job->observe(job->name, MIN(answer->dots, 99)))
			return give_up(job, ECANCELED, NULL);
	}
	return 0;
}

static int await_answer(struct helper_job *job, struct errand *errand, struct answer *answer)
{
	const int64_t deadline_ns =
		errand->option ? INT64_MAX : clock_now_ns() + PROBE_WALL_S * NSEC_PER_SEC;
	int ends[2], ret, status = -1;
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		return give_up(job, errno, NULL);
	errand->output = ends[1];
	pid = sandbox_start(errand);
	close(ends[1]);
	ret = pid < 0 ? give_up(job, pid, NULL) : collect(job, ends[0], deadline_ns, answer);
	close(ends[0]);
	if (pid < 0)
		return ret;

	if (ret)
		kill(pid, SIGKILL);
	while (waitpid(pid, &status, 0) < 0 && errno == EINTR)
		;
	answer->is_good = !status;
	job->observe(job->name, 100);
	return ret;
}

/* Its reads must not be taken for those of a stream of the caller's open file. */
static int run(struct helper_job *job, const char *option, struct answer *answer)
{
	struct errand errand = { .program = sandbox_open_probe(), .index = -1, .option = option };
	struct stat status;
	int ret;

	errand.input = reopen_file(job->fd);
	if (errand.program < 0) {
		ret = give_up(job, ENOPKG, PROBE_NAME " is not installed");
	} else if (errand.input < 0 || fstat(errand.input, &status)) {
		ret = give_up(job, errno, NULL);
	} else {
		errand.more_cpu_s = option ? status.st_size / PROBE_BYTES_PER_CPU_S : 0;
		ret = status.st_size ? await_answer(job, &errand, answer) :
				       give_up(job, EMEDIUMTYPE, "it is empty");
	}

	if (errand.input >= 0)
		close(errand.input);
	if (errand.program >= 0)
		close(errand.program);
	return ret;
}

/* The last line is the cause. */
static int take_cause(struct helper_job *job, const struct answer *answer)
{
	const char *line = answer->bytes ? (const char *)answer->bytes + answer->dots : "";

	line += *line == '\n';
	if (!*line)
		return give_up(job, EMEDIUMTYPE, PROBE_NAME " ended without an answer");
	error_set(&job->why, "%.*s", (int)strcspn(line, "\n"), line);
	return -EMEDIUMTYPE;
}

/* The helper has parsed a stranger's file, so its index is checked like any other. */
static int take_index(struct helper_job *job, struct answer *answer, struct steady_index **index)
{
	const size_t size = answer->size - MIN(answer->dots + 1, answer->size);
	struct stat status;
	int ret;

	memmove(answer->bytes, answer->bytes + answer->size - size, size);
	ret = steady_index_parse(alloc_array(answer->bytes, size + 1, 1), size, index);
	answer->bytes = NULL;
	if (ret == -ENOMEM)
		return give_up(job, ret, NULL);
	if (ret)
		return give_up(job, EMEDIUMTYPE, "it has no video or sound with believable times");
	if (!(*index)->nr_fragments && !fstat(job->fd, &status) &&
	    steady_index_is_of(*index, &status))
		return 0;

	steady_index_free(*index);
	*index = NULL;
	return give_up(job, ESTALE, "it changed while it was being read");
}

int helper_index(struct helper_job *job, struct steady_index **index)
{
	struct answer answer = { 0 };
	int ret = run(job, PROBE_MAKE_INDEX, &answer);

	*index = NULL;
	if (!ret)
		ret = answer.is_good ? take_index(job, &answer, index) : take_cause(job, &answer);
	free(answer.bytes);
	return ret;
}

int helper_rate(struct helper_job *job, uint64_t *rate)
{
	struct answer answer = { 0 };
	int ret = run(job, NULL, &answer);

	if (!ret && !answer.is_good)
		ret = take_cause(job, &answer);
	*rate = ret ? 0 : strtoull((const char *)answer.bytes, NULL, 10);
	free(answer.bytes);
	if (ret || (*rate && *rate <= PROBE_RATE_MAX))
		return ret;
	*rate = 0;
	return give_up(job, EMEDIUMTYPE, "it claims a rate that is not believable");
}

int helper_store_index(const struct index_home *home, enum sidecar_place place,
		       const struct steady_index *index, char path[PATH_MAX])
{
	*path = '\0';
	if (!steady_sidecar_path(home, place, path))
		return -ENAMETOOLONG;
	return (place == SIDECAR_BESIDE ? 0 : make_parents(path)) ?:
		       replace_bytes(path, index->bytes, index->summary.index_bytes,
				     DURABILITY_SYNCED);
}
