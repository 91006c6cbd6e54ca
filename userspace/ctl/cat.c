// SPDX-License-Identifier: GPL-2.0
/*
 * Signals keep their default actions: nothing needs undoing, since the
 * reservation ends with its descriptor.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/util.h"
#include "common/watcher.h"
#include "ctl/command.h"
#include "ctl/refusal.h"
#include "ctl/units.h"

/* A piece is small beside a cycle's data, so that a read never outruns the buffer. */
#define PIECES_PER_SECOND 16
#define PIECE_MIN (4 * KIB)
#define PIECE_MAX (128 * KIB)

static void help(void)
{
	puts("Usage: steadyctl cat --rate RATE FILE\n"
	     "Reserve RATE for FILE and write it to standard output, as fast as that is read.\n"
	     "What is taken beyond RATE is best effort. Misses and revocation go to standard error.\n"
	     "\n"
	     "  -r, --rate RATE  such as 8Mbit/s, 1.5MB/s or 500KiB/s\n"
	     "\n"
	     "Example: steadyctl cat --rate 8Mbit/s film.mkv | mpv -");
}

static enum outcome open_file(const char *path, int *fd)
{
	struct stat status;

	/* O_NONBLOCK, or opening a named pipe would wait for its writer. */
	*fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	if (*fd < 0 || fstat(*fd, &status) || fcntl(*fd, F_SETFL, 0))
		return fail_errno(errno, "cannot open %s", path);
	if (!S_ISREG(status.st_mode))
		return fail(OUTCOME_USAGE, "%s is %s; only a regular file can be a stream", path,
			    S_ISDIR(status.st_mode) ? "a directory" : "a pipe or a device");
	return OUTCOME_OK;
}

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

static enum outcome copy(const char *path, int fd, uint64_t rate)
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
			return OUTCOME_OK;
		ret = write_all(buffer, length);
	}
	return ret == -EPIPE ? OUTCOME_OK : fail_errno(ret, "cannot write the output");
}

static enum outcome play(const char *path, struct steady_reserve *request)
{
	int stream = steady_request(request, sizeof(*request));
	enum outcome outcome, timeliness;
	struct watcher watcher;

	if (stream < 0)
		return refusal_explain(path, request, stream);

	outcome = watcher_start(&watcher, path, stream);
	if (!outcome) {
		outcome = copy(path, request->fd, request->rate);
		timeliness = watcher_stop(&watcher);
		outcome = outcome ? outcome : timeliness;
	}
	close(stream);
	return outcome;
}

static enum outcome run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "rate", required_argument, NULL, 'r' },
		COMMAND_OPTIONS_END,
	};
	struct steady_reserve request = { .fd = -1 };
	const char *path, *rate_text = NULL;
	enum outcome outcome;
	uint64_t rate = 0;

	while (command_option(&cat_command, argc, argv, options) >= 0)
		rate_text = optarg;
	if (!rate_text)
		return fail(OUTCOME_USAGE, "cat needs a rate, as in --rate 8Mbit/s");

	outcome = parse_rate(rate_text, &rate);
	request.rate = rate;
	if (!outcome)
		outcome = command_operand(&cat_command, argc, argv, "file", &path);
	if (!outcome)
		outcome = open_file(path, &request.fd);
	if (!outcome)
		outcome = play(path, &request);
	if (request.fd >= 0)
		close(request.fd);
	return outcome;
}

const struct command cat_command = {
	.name = "cat",
	.summary = "write a file to standard output at a guaranteed rate",
	.run = run,
	.help = help,
};
