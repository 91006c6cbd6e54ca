// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/util.h"
#include "recorder/input.h"

#define PIPE_SECONDS 4
#define PIPE_BYTES_MIN MIB
#define PIPE_BYTES_MAX (64 * MIB)

enum outcome input_open(struct input *input, int fd)
{
	struct stat status;

	input->fd = fd;
	input->is_pipe = false;
	input->dropped = 0;
	if (fstat(fd, &status))
		return fail_errno(errno, "cannot read the input");
	if (isatty(fd))
		return fail(OUTCOME_USAGE, "the input is a terminal; pipe an encoder into record");
	if (S_ISFIFO(status.st_mode) && pipe2(input->mirror, O_CLOEXEC))
		return fail_errno(errno, "cannot make a pipe");
	input->is_pipe = S_ISFIFO(status.st_mode);
	return OUTCOME_OK;
}

void input_close(struct input *input)
{
	if (!input->is_pipe)
		return;
	close(input->mirror[0]);
	close(input->mirror[1]);
}

/* Without CAP_SYS_RESOURCE, fs.pipe-max-size is the limit. */
static void enlarge(int pipe, int bytes)
{
	while (bytes > fcntl(pipe, F_GETPIPE_SZ) && fcntl(pipe, F_SETPIPE_SZ, bytes) < 0 && bytes)
		bytes /= 2;
}

void input_enlarge(const struct input *input, uint64_t rate)
{
	if (!input->is_pipe)
		return;
	enlarge(input->fd, (int)MIN(MAX(PIPE_SECONDS * rate, PIPE_BYTES_MIN), PIPE_BYTES_MAX));
	enlarge(input->mirror[0], INPUT_PIECE_BYTES);
}

size_t input_backlog(const struct input *input)
{
	int bytes;

	/* For a file, FIONREAD tells all that is left of it. */
	if (lseek(input->fd, 0, SEEK_CUR) >= 0 || ioctl(input->fd, FIONREAD, &bytes))
		return 0;
	return bytes;
}

/* splice() would spare a copy, but it locks the encoder out of the pipe during a write. */
ssize_t input_peek(struct input *input, size_t limit)
{
	ssize_t length = (ssize_t)MIN(limit, sizeof(input->data));

	if (input->is_pipe)
		length = tee(input->fd, input->mirror[1], length, SPLICE_F_NONBLOCK);
	if (length > 0)
		length = read(input->is_pipe ? input->mirror[0] : input->fd, input->data, length);
	input->peeked = MAX(length, 0);
	return length < 0 ? -errno : length;
}

int input_take(struct input *input, size_t length)
{
	const size_t rest = input->peeked - length;

	if (!input->is_pipe) {
		if (rest && lseek(input->fd, -(off_t)rest, SEEK_CUR) < 0)
			input->dropped += rest;
		return 0;
	}

	/* A read of bytes that the pipe holds is never short. */
	return length && read(input->fd, input->data, length) < 0 ? -errno : 0;
}
