// SPDX-License-Identifier: GPL-2.0
/*
 * Signals keep their default actions: nothing needs undoing, since the
 * reservation ends with its descriptor.
 */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/title/commands.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"

/* A piece is small beside a cycle's data, so that a read never outruns the buffer. */
#define PIECES_PER_SECOND 16
#define PIECE_MIN (4 * KIB)
#define PIECE_MAX (128 * KIB)

/* A container adds less than this part to its tracks. */
#define MISMATCH_DIVISOR 20

static const char help[] =
	"Usage: steadyctl cat --rate RATE [--mean RATE [--statistical]] FILE\n"
	"       steadyctl cat --schedule FILE [--slot DURATION] FILE\n"
	"Reserve a stream for FILE and write it to standard output, as fast as that is read.\n"
	"What is taken beyond the reservation is best effort. Misses and revocation go to\n"
	"standard error, as does the result when a pause has a schedule admitted again.\n"
	"\n" SPEC_READ_HELP PRIORITY_HELP "\n"
	"Example: steadyctl cat --rate 8Mbit/s film.mkv | mpv -";

static int write_all(const char *data, size_t length)
{
	struct pollfd output = { .fd = STDOUT_FILENO, .events = POLLOUT };

	while (length) {
		ssize_t written = write(output.fd, data, length);

		if (written >= 0) {
			data += written;
			length -= written;
		} else if (errno == EAGAIN) {
			poll(&output, 1, -1);
		} else {
			return -errno;
		}
	}
	return 0;
}

static enum exit_status copy(const char *path, int fd, uint64_t rate)
{
	static char buffer[PIECE_MAX];
	const size_t piece = MIN(roundup(rate / PIECES_PER_SECOND + 1, PIECE_MIN), PIECE_MAX);
	int ret = 0;

	/* A decoder that has seen enough and quits is no failure. */
	signal(SIGPIPE, SIG_IGN);
	while (!ret) {
		ssize_t length = read(fd, buffer, piece);

		if (length < 0)
			return fail_errno(errno, "cannot read %s", path);
		if (!length)
			return EXIT_OK;
		ret = write_all(buffer, length);
	}
	return ret == -EPIPE ? EXIT_OK : fail_errno(ret, "cannot write the output");
}

/* Reads in pieces that suit @rate. */
static enum exit_status play(const char *path, struct steady_reserve *request, uint64_t rate)
{
	int stream = steady_request(request, sizeof(*request));
	enum exit_status status, timeliness;
	struct watcher watcher = { .request = *request };

	if (stream < 0)
		return refusal_explain(path, request, stream);

	status = watcher_start(&watcher, path, stream);
	if (!status) {
		status = copy(path, request->fd, rate);
		timeliness = watcher_stop(&watcher);
		status = status ? status : timeliness;
	}
	close(stream);
	return status;
}

static enum exit_status play_rate(const char *path, int fd, const struct stream_spec *spec)
{
	struct steady_reserve request = {
		.fd = fd,
		.flags = spec->statistical ? STEADY_RESERVE_STATISTICAL : 0,
		.rate = spec->rate,
		.mean_rate = spec->mean_rate,
		.priority = spec->priority,
	};

	return play(path, &request, spec->statistical ? spec->mean_rate : spec->rate);
}

/* The schedule of another film, of one track, or in bits would be admitted as well. */
static void compare_sizes(const char *path, int fd, uint64_t scheduled)
{
	struct stat status;
	uint64_t size;

	if (fstat(fd, &status))
		return;
	size = status.st_size;
	if (MAX(size, scheduled) - MIN(size, scheduled) > size / MISMATCH_DIVISOR)
		report("warning: %s has %s and its schedule %s; only what is scheduled is guaranteed",
		       path, format_size(size).text, format_size(scheduled).text);
}

static enum exit_status play_schedule(const char *path, int fd, const struct stream_spec *spec)
{
	struct steady_reserve request = { .fd = fd, .priority = spec->priority };
	struct steady_slots *slots;
	enum exit_status status = spec_load_schedule(spec, &slots);
	uint64_t bytes = 0;

	if (status)
		return status;
	for (size_t i = 0; i < slots->count; i++)
		bytes += slots->bytes[i];
	compare_sizes(path, fd, bytes);

	request.schedule = (uintptr_t)slots->bytes;
	request.slots = slots->count;
	request.slot_ns = slots->slot_ns;
	status = play(path, &request, bytes / MAX(slots->count * slots->slot_ns / NSEC_PER_SEC, 1));
	steady_free_schedule(slots);
	return status;
}

static enum exit_status run(int argc, char **argv)
{
	static const struct command_option options[] = {
		SPEC_READ_OPTIONS,
		{ "priority", SPEC_PRIORITY, .has_value = true },
		{ 0 },
	};
	enum exit_status status = EXIT_OK;
	struct stream_spec spec = { 0 };
	int option, fd = -1;
	const char *path;

	while (!status && (option = command_option(&cat_command, argc, argv, options)) >= 0)
		status = spec_take_option(&spec, option, optarg);
	if (!status)
		status = spec_check(&spec);
	if (!status)
		status = command_operand(&cat_command, argc, argv, "file", &path);
	if (!status)
		status = title_open(path, &fd);
	if (!status)
		status = (spec.schedule_path ? play_schedule : play_rate)(path, fd, &spec);
	if (fd >= 0)
		close(fd);
	return status;
}

const struct command cat_command = {
	.name = "cat",
	.summary = "write a file to standard output at a guaranteed rate",
	.run = run,
	.help = help,
};
