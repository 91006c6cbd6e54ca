// SPDX-License-Identifier: GPL-2.0
#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/record/recorder.h"

/* Ctrl-C reaches the encoder too, which then has its last frames and a trailer to write. */
#define GRACE_NS NSEC_PER_SEC
/* A pipe stays readable while bytes are held back in it, so poll() cannot tell of more. */
#define HOLDING_MS 10

/* Records one piece of at most @limit bytes, and returns its length. */
static size_t record_piece(struct copy_loop *loop, size_t limit, bool is_due)
{
	struct input *input = loop->input;
	struct segment_manager *manager = loop->manager;
	const ssize_t length = input_peek(input, limit);
	struct cutter_step step;
	size_t written;

	if (length == -EAGAIN)
		return 0;
	if (length <= 0) {
		loop->read_error = (int)length;
		loop->has_ended = true;
		return 0;
	}

	step = cutter_step(&loop->cutter, input->data, length, is_due, clock_now_ns());
	loop->is_holding = !step.length && !step.cuts;
	loop->write_error = segment_write(manager->current, input->data, step.length, &written);
	loop->read_error = input_take(input, written);
	loop->has_ended = loop->write_error || loop->read_error;
	if (step.cuts && !loop->has_ended)
		segments_cut(manager, loop->stream);
	return written;
}

/* Returns the signal that interrupted it, or 0. A @deadline_ns of 0 is none. */
static int record_until(struct copy_loop *loop, int64_t deadline_ns)
{
	enum {
		ALARM,
		SIGNALS,
		INPUT
	};
	struct pollfd fds[] = {
		[ALARM] = { .fd = loop->manager->failure_event, .events = POLLIN },
		[SIGNALS] = { .fd = loop->signals, .events = POLLIN },
		[INPUT] = { .fd = loop->input->fd, .events = POLLIN },
	};
	struct signalfd_siginfo info;

	while (!loop->has_ended) {
		const int64_t left_ms = (deadline_ns - clock_now_ns()) / NSEC_PER_MSEC;
		const bool has_input = loop->is_holding || loop->input->kept;
		int timeout_ms = deadline_ns ? (int)left_ms : -1;

		if (deadline_ns && left_ms <= 0)
			break;
		if (has_input)
			timeout_ms = loop->is_holding ? HOLDING_MS : 0;
		fds[INPUT].fd = has_input ? -1 : loop->input->fd;
		if (poll(fds, ARRAY_SIZE(fds), timeout_ms) < 0)
			continue;

		if (fds[ALARM].revents)
			loop->has_ended = true;
		else if (fds[SIGNALS].revents && read(loop->signals, &info, sizeof(info)) > 0)
			return (int)info.ssi_signo;
		else if (has_input || fds[INPUT].revents)
			record_piece(loop, SIZE_MAX, segments_is_cut_due(loop->manager));
	}
	return 0;
}

static void drain(struct copy_loop *loop)
{
	size_t left = input_backlog(loop->input), length = 1;

	for (; left && length && !loop->has_ended; left -= length)
		length = record_piece(loop, left, false);
}

void copy_loop_run(struct copy_loop *loop)
{
	loop->signal = record_until(loop, 0);
	if (loop->signal && input_is_stream(loop->input))
		record_until(loop, clock_now_ns() + GRACE_NS);
	drain(loop);
}
