// SPDX-License-Identifier: GPL-2.0
#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/record/intake.h"

/* Ctrl-C reaches the encoder too, which then has its last frames and a trailer to write. */
#define GRACE_NS NSEC_PER_SEC
/* A pipe stays readable while bytes are held back in it, so poll() cannot tell of more. */
#define HOLDING_MS 10

/* Records one piece of at most @limit bytes, and returns its length. */
static size_t record_piece(struct intake *intake, size_t limit, bool is_due)
{
	struct input *input = intake->input;
	struct clerk *clerk = intake->clerk;
	const ssize_t length = input_peek(input, limit);
	struct cutter_step step;
	size_t written;

	if (length == -EAGAIN)
		return 0;
	if (length <= 0) {
		intake->read_error = (int)length;
		intake->has_ended = true;
		return 0;
	}

	step = cutter_step(&intake->cutter, input->data, length, is_due, clock_now_ns());
	intake->is_holding = !step.length && !step.cuts;
	intake->write_error = segment_write(clerk->current, input->data, step.length, &written);
	intake->read_error = input_take(input, written);
	intake->has_ended = intake->write_error || intake->read_error;
	if (step.cuts && !intake->has_ended)
		clerk_cut(clerk, intake->stream);
	return written;
}

/* Returns the signal that interrupted it, or 0. A @deadline_ns of 0 is none. */
static int record_until(struct intake *intake, int64_t deadline_ns)
{
	enum {
		ALARM,
		SIGNALS,
		INPUT
	};
	struct pollfd fds[] = {
		[ALARM] = { .fd = intake->clerk->alarm, .events = POLLIN },
		[SIGNALS] = { .fd = intake->signals, .events = POLLIN },
		[INPUT] = { .fd = intake->input->fd, .events = POLLIN },
	};
	struct signalfd_siginfo info;

	while (!intake->has_ended) {
		const int64_t left_ms = (deadline_ns - clock_now_ns()) / NSEC_PER_MSEC;
		const bool has_input = intake->is_holding || intake->input->kept;
		int timeout_ms = deadline_ns ? (int)left_ms : -1;

		if (deadline_ns && left_ms <= 0)
			break;
		if (has_input)
			timeout_ms = intake->is_holding ? HOLDING_MS : 0;
		fds[INPUT].fd = has_input ? -1 : intake->input->fd;
		if (poll(fds, ARRAY_SIZE(fds), timeout_ms) < 0)
			continue;

		if (fds[ALARM].revents)
			intake->has_ended = true;
		else if (fds[SIGNALS].revents && read(intake->signals, &info, sizeof(info)) > 0)
			return (int)info.ssi_signo;
		else if (has_input || fds[INPUT].revents)
			record_piece(intake, SIZE_MAX, clerk_is_cut_due(intake->clerk));
	}
	return 0;
}

static void drain(struct intake *intake)
{
	size_t left = input_backlog(intake->input), length = 1;

	for (; left && length && !intake->has_ended; left -= length)
		length = record_piece(intake, left, false);
}

void intake_run(struct intake *intake)
{
	intake->signal = record_until(intake, 0);
	if (intake->signal && input_is_stream(intake->input))
		record_until(intake, clock_now_ns() + GRACE_NS);
	drain(intake);
}
