// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/util/alloc.h"
#include "shared/util/reopen.h"
#include "shared/util/replace.h"
#include "shared/probe/protocol.h"
#include "shared/probe/client.h"

#define LOOK_MS 250
#define PIECE_BYTES 65536

struct answer {
	uint8_t *bytes;
	size_t size, room;
	/* Of the line of progress. */
	size_t dots;
	bool is_good;
};

static int give_up(struct error_text *why, int error, const char *cause)
{
	error_set(why, "%s", cause ?: strerror(abs(error)));
	return error < 0 ? error : error > 0 ? -error : -EIO;
}

static int collect(struct probe_job *job, int pipe, int64_t deadline_ns, struct answer *answer)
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
			return give_up(&job->why, EMEDIUMTYPE, "it has too many frames");
		if (clock_now_ns() > deadline_ns)
			return give_up(&job->why, ETIMEDOUT, PROBE_NAME " ran out of time");
		if (!job->observe(job->name, MIN(answer->dots, 99)))
			return give_up(&job->why, ECANCELED, NULL);
	}
	return 0;
}

/* Returns the pid, or -errno. */
static pid_t spawn(struct spawn_args *args, int flags, int *answer)
{
	int ends[2];
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC | flags))
		return -errno;
	if (args->index >= 0)
		fcntl(ends[1], F_SETPIPE_SZ, PROBE_ANSWER_BYTES);
	args->output = ends[1];
	pid = sandbox_start(args);
	close(ends[1]);
	if (pid < 0)
		close(ends[0]);
	*answer = ends[0];
	return pid;
}

/* The probe's reads must not be taken for those of a stream of the caller's open file. */
pid_t probe_start(const struct probe_request *request, int *answer, struct error_text *why)
{
	const int flags = request->is_background ? O_NONBLOCK : 0;
	struct spawn_args args = { .index = request->index };
	struct stat status;
	pid_t pid;

	if (fstat(request->fd, &status))
		return give_up(why, errno, NULL);
	args.program = sandbox_open_helper(PROBE_NAME);
	if (args.program < 0)
		return give_up(why, ENOPKG, PROBE_NAME " is not installed");
	if (request->makes_index) {
		args.option = PROBE_MAKE_INDEX;
		args.more_cpu_s = status.st_size / PROBE_BYTES_PER_CPU_S;
	} else if (request->refines) {
		args.option = PROBE_REFINE;
		args.more_cpu_s = PROBE_REFINE_CPU_S - PROBE_CPU_S;
	}

	args.input = open(file_link(request->fd).text, O_RDONLY | O_CLOEXEC | flags);
	pid = args.input < 0 ? -errno : spawn(&args, flags, answer);
	if (args.input >= 0)
		close(args.input);
	close(args.program);
	return pid < 0 ? give_up(why, pid, NULL) : pid;
}

static bool take_cause(const char *line, struct error_text *why)
{
	if (!*line)
		return error_set(why, PROBE_NAME " ended without an answer");
	return error_set(why, "%.*s", (int)strcspn(line, "\n"), line);
}

static bool take_schedule(const char *bytes, size_t size, size_t count,
			  struct steady_slots *schedule)
{
	uint64_t *slots;

	if (count > STEADY_SCHEDULE_SECONDS_MAX || size < count * sizeof(*slots))
		return false;
	slots = memcpy(alloc_array(NULL, count, sizeof(*slots)), bytes, count * sizeof(*slots));
	for (size_t i = 0; i < count; i++) {
		if (slots[i] > PROBE_RATE_MAX) {
			free(slots);
			return false;
		}
	}
	*schedule =
		(struct steady_slots){ .bytes = slots, .count = count, .slot_ns = NSEC_PER_SEC };
	return true;
}

static bool skip_word(char **text, const char *word)
{
	const bool is_there = !strncmp(*text, word, strlen(word));

	*text += is_there ? strlen(word) : 0;
	return is_there;
}

/* The probe has parsed a stranger's file, so its word is not taken on trust. */
bool probe_parse_rate(const char *text, size_t size, struct probe_answer *answer,
		      struct error_text *why)
{
	char *end;
	struct probe_answer claimed = { .rate = strtoull(text, &end, 10) };
	size_t count = 0;

	*answer = (struct probe_answer){ 0 };
	if (end == text)
		return take_cause(text, why);
	claimed.can_refine = skip_word(&end, PROBE_ROUGH);
	claimed.is_guess = claimed.can_refine || skip_word(&end, PROBE_GUESS);
	if (*end == ' ' && !claimed.is_guess)
		count = strtoul(end, &end, 10);
	if (*end++ != '\n' || !claimed.rate || claimed.rate > PROBE_RATE_MAX ||
	    (count && !take_schedule(end, size - (end - text), count, &claimed.schedule)))
		return error_set(why, "it claims a rate that is not believable");
	*answer = claimed;
	return true;
}

static int run(struct probe_job *job, bool makes_index, struct answer *answer)
{
	const struct probe_request request = { job->fd, -1, .makes_index = makes_index };
	const int64_t deadline_ns =
		makes_index ? INT64_MAX : clock_now_ns() + PROBE_WALL_S * NSEC_PER_SEC;
	int pipe = -1, ret, exit_code = -1;
	struct stat status;
	pid_t pid;

	if (!fstat(job->fd, &status) && !status.st_size)
		return give_up(&job->why, EMEDIUMTYPE, "it is empty");
	pid = probe_start(&request, &pipe, &job->why);
	if (pid < 0)
		return pid;

	ret = collect(job, pipe, deadline_ns, answer);
	close(pipe);
	if (ret)
		kill(pid, SIGKILL);
	while (waitpid(pid, &exit_code, 0) < 0 && errno == EINTR)
		;
	answer->is_good = !exit_code;
	job->observe(job->name, 100);
	return ret;
}

/* The probe's index is checked like any other. */
static int take_index(struct probe_job *job, struct answer *answer, struct steady_index **index)
{
	const size_t size = answer->size - MIN(answer->dots + 1, answer->size);
	const char *cause = (const char *)answer->bytes + answer->dots;
	struct stat status;
	int ret;

	if (!answer->is_good) {
		take_cause(cause + (*cause == '\n'), &job->why);
		return -EMEDIUMTYPE;
	}
	memmove(answer->bytes, answer->bytes + answer->size - size, size);
	ret = steady_index_parse(alloc_array(answer->bytes, size + 1, 1), size, index);
	answer->bytes = NULL;
	if (ret == -ENOMEM)
		return give_up(&job->why, ret, NULL);
	if (ret)
		return give_up(&job->why, EMEDIUMTYPE,
			       "it has no video or sound with believable times");
	if (!(*index)->nr_fragments && !fstat(job->fd, &status) &&
	    steady_index_is_of(*index, &status))
		return 0;

	steady_index_free(*index);
	*index = NULL;
	return give_up(&job->why, ESTALE, "it changed while it was being read");
}

int probe_index(struct probe_job *job, struct steady_index **index)
{
	struct answer answer = { 0 };
	int ret = run(job, true, &answer);

	*index = NULL;
	if (!ret)
		ret = take_index(job, &answer, index);
	free(answer.bytes);
	return ret;
}

int probe_rate(struct probe_job *job, uint64_t *rate)
{
	struct answer answer = { 0 };
	struct probe_answer parsed = { 0 };
	int ret = run(job, false, &answer);

	if (!ret && !probe_parse_rate((const char *)answer.bytes, answer.size, &parsed, &job->why))
		ret = -EMEDIUMTYPE;
	*rate = parsed.rate;
	free(parsed.schedule.bytes);
	free(answer.bytes);
	return ret;
}

int sidecar_store(const struct index_home *home, enum sidecar_place place,
		  const struct steady_index *index, char path[PATH_MAX])
{
	*path = '\0';
	if (!steady_sidecar_path(home, place, path))
		return -ENAMETOOLONG;
	return (place == SIDECAR_BESIDE ? 0 : make_parents(path)) ?:
		       replace_bytes(path, index->bytes, index->summary.index_bytes,
				     DURABILITY_SYNCED);
}
