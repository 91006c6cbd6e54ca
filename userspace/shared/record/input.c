// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/record/recorder.h"

#define PIPE_SECONDS 4
#define PIPE_BYTES_MIN MIB
#define PIPE_BYTES_MAX (64 * MIB)

static enum input_kind kind_of(int fd, mode_t mode)
{
	int type;
	socklen_t size = sizeof(type);

	if (S_ISFIFO(mode))
		return INPUT_PIPE;
	if (!getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &size) && type == SOCK_STREAM)
		return INPUT_STREAM_SOCKET;
	return S_ISREG(mode) || S_ISBLK(mode) ? INPUT_FILE : INPUT_OTHER;
}

enum exit_status input_open(struct input *input, int fd)
{
	struct stat status;

	input->fd = fd;
	input->kind = INPUT_OTHER;
	input->kept = 0;
	input->error = 0;
	if (fstat(fd, &status))
		return fail_errno(errno, "cannot read the input");
	if (isatty(fd))
		return fail(EXIT_USAGE, "the input is a terminal; pipe an encoder into record");
	if (S_ISFIFO(status.st_mode) && pipe2(input->mirror, O_CLOEXEC))
		return fail_errno(errno, "cannot make a pipe");
	input->kind = kind_of(fd, status.st_mode);
	return EXIT_OK;
}

void input_close(struct input *input)
{
	if (input->kind != INPUT_PIPE)
		return;
	close(input->mirror[0]);
	close(input->mirror[1]);
}

bool input_is_stream(const struct input *input)
{
	return input->kind == INPUT_PIPE || input->kind == INPUT_STREAM_SOCKET;
}

/* Without CAP_SYS_RESOURCE, fs.pipe-max-size is the limit. */
static void enlarge(int pipe, int bytes)
{
	while (bytes > fcntl(pipe, F_GETPIPE_SZ) && fcntl(pipe, F_SETPIPE_SZ, bytes) < 0 && bytes)
		bytes /= 2;
}

void input_enlarge(const struct input *input, uint64_t rate)
{
	if (input->kind != INPUT_PIPE)
		return;
	enlarge(input->fd, (int)MIN(MAX(PIPE_SECONDS * rate, PIPE_BYTES_MIN), PIPE_BYTES_MAX));
	enlarge(input->mirror[0], INPUT_PIECE_BYTES);
}

size_t input_backlog(const struct input *input)
{
	int bytes;

	/* For a file, FIONREAD tells all that is left of it. */
	if (input->kind == INPUT_FILE || ioctl(input->fd, FIONREAD, &bytes))
		return input->kept;
	return input->kept + bytes;
}

/* splice() would spare a copy, but it locks the encoder out of the pipe during a write. */
static ssize_t peek_stream(struct input *input, size_t limit)
{
	const bool is_pipe = input->kind == INPUT_PIPE;
	ssize_t length = is_pipe ? tee(input->fd, input->mirror[1], limit, SPLICE_F_NONBLOCK) :
				   recv(input->fd, input->data, limit, MSG_PEEK | MSG_DONTWAIT);

	if (is_pipe && length > 0)
		length = read(input->mirror[0], input->data, length);
	return length < 0 ? -errno : length;
}

/* With bytes in hand it must not wait for more, nor read a datagram into too little room. */
static bool may_read(const struct input *input, size_t limit)
{
	struct pollfd fd = { .fd = input->fd, .events = POLLIN };

	if (input->error || input->kept >= limit || input->kept > sizeof(input->data) / 2)
		return false;
	return !input->kept || poll(&fd, 1, 0) > 0;
}

static ssize_t peek_other(struct input *input, size_t limit)
{
	ssize_t length = 0;

	if (may_read(input, limit))
		length = read(input->fd, input->data + input->kept, limit - input->kept);
	if (length < 0 && errno != EAGAIN)
		input->error = -errno;
	if (length > 0 || input->kept)
		return (ssize_t)input->kept + MAX(length, 0);
	return input->error ?: length < 0 ? -EAGAIN : 0;
}

ssize_t input_peek(struct input *input, size_t limit)
{
	const size_t most = MIN(limit, sizeof(input->data));
	const ssize_t length =
		input_is_stream(input) ? peek_stream(input, most) : peek_other(input, most);

	input->peeked = MAX(length, 0);
	return MIN(length, (ssize_t)most);
}

static int discard(struct input *input, size_t length)
{
	for (ssize_t step = 1; length && step; length -= step) {
		step = read(input->fd, input->data, length);
		if (step < 0)
			return -errno;
	}
	return 0;
}

int input_take(struct input *input, size_t length)
{
	const size_t rest = input->peeked - length;

	if (input_is_stream(input))
		return discard(input, length);

	input->kept = input->kind == INPUT_FILE && lseek(input->fd, -(off_t)rest, SEEK_CUR) >= 0 ?
			      0 :
			      rest;
	memmove(input->data, input->data + length, input->kept);
	return 0;
}
