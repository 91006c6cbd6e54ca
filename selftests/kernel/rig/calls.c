// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "calls.h"
#include "guest.h"

#define LIST_PAGE 64

int control(void)
{
	static int device = -1;

	if (device < 0)
		device = must_open(STEADY_DEVICE, O_RDONLY);
	return device;
}

int try_ioctl(int fd, unsigned long command, void *argument)
{
	int result = ioctl(fd, command, argument);

	return result < 0 ? -errno : result;
}

struct answer try_request(unsigned long command, struct steady_reserve request)
{
	int result = try_ioctl(control(), command, &request);

	return (struct answer){ .result = result, .verdict = request.verdict };
}

struct answer try_reserve(int file, uint64_t rate)
{
	return try_request(STEADY_IOC_RESERVE, (struct steady_reserve){ .fd = file, .rate = rate });
}

struct answer try_reserve_with_loss(int file, uint64_t rate, uint64_t loss_ns)
{
	struct steady_reserve request = { .fd = file, .rate = rate, .loss_ns = loss_ns };

	return try_request(STEADY_IOC_RESERVE, request);
}

struct answer try_query(int file, uint64_t rate)
{
	return try_request(STEADY_IOC_QUERY, (struct steady_reserve){ .fd = file, .rate = rate });
}

struct answer try_set_variable_rate(int stream, uint64_t peak, uint64_t mean)
{
	struct steady_set_rate request = { .rate = peak, .mean_rate = mean };
	int result = try_ioctl(stream, STEADY_IOC_SET_RATE, &request);

	return (struct answer){ .result = result, .verdict = request.verdict };
}

struct answer try_set_rate(int stream, uint64_t rate)
{
	return try_set_variable_rate(stream, rate, 0);
}

struct answer try_seek(int stream, uint64_t offset)
{
	struct steady_seek request = { .offset = offset };
	int result = try_ioctl(stream, STEADY_IOC_SEEK, &request);

	return (struct answer){ .result = result, .verdict = request.verdict };
}

struct answer try_move_request(int stream, struct steady_move request)
{
	int result = try_ioctl(stream, STEADY_IOC_MOVE, &request);

	return (struct answer){ result, request.verdict, request.result };
}

struct answer try_move(int stream, int file)
{
	return try_move_request(stream, (struct steady_move){ .fd = file });
}

int try_load_curve(struct steady_load_curve request)
{
	return try_ioctl(control(), STEADY_IOC_LOAD_CURVE, &request);
}

struct steady_group group_of(struct steady_reserve *requests, int *streams, int count)
{
	for (int i = 0; i < count; i++)
		streams[i] = -1;
	return (struct steady_group){
		.requests = (uintptr_t)requests,
		.streams = (uintptr_t)streams,
		.count = count,
		.entry_size = sizeof(*requests),
	};
}

int try_group(struct steady_group *group)
{
	return try_ioctl(control(), STEADY_IOC_GROUP, group);
}

static int admitted(struct answer answer)
{
	if (answer.result < 0)
		errx(1, "cannot reserve: %s, refusal %u", strerror(-answer.result),
		     answer.verdict.refusal);
	return answer.result;
}

int reserve_request(struct steady_reserve request)
{
	return admitted(try_request(STEADY_IOC_RESERVE, request));
}

int reserve(int file, uint64_t rate)
{
	return admitted(try_reserve(file, rate));
}

int reserve_at(int file, uint64_t rate, int64_t offset)
{
	struct steady_reserve request = {
		.fd = file,
		.flags = STEADY_RESERVE_OFFSET,
		.rate = rate,
		.offset = offset,
	};

	return reserve_request(request);
}

struct steady_stream_info stream_info(int stream)
{
	struct steady_stream_info info;

	if (ioctl(stream, STEADY_IOC_STREAM, &info))
		err(1, "STEADY_IOC_STREAM");
	return info;
}

int list_streams(uint64_t after_id, struct steady_stream_info *streams, int count)
{
	struct steady_list list = {
		.streams = (uintptr_t)streams,
		.after_id = after_id,
		.count = count,
		.entry_size = sizeof(*streams),
	};

	if (ioctl(control(), STEADY_IOC_LIST, &list))
		err(1, "STEADY_IOC_LIST");
	return list.count;
}

int count_streams(void)
{
	struct steady_stream_info page[LIST_PAGE] = { 0 };
	int total = 0, listed;

	do {
		listed = list_streams(page[LIST_PAGE - 1].id, page, LIST_PAGE);
		total += listed;
	} while (listed == LIST_PAGE);
	return total;
}

static int await_events(int stream, short events, int ms)
{
	struct pollfd watch = { .fd = stream, .events = events };

	if (poll(&watch, 1, ms) < 0)
		err(1, "poll");
	return watch.revents;
}

int stream_events(int stream, int ms)
{
	return await_events(stream, POLLIN | POLLPRI, ms);
}

bool is_buffered(int stream, int ms)
{
	return await_events(stream, POLLOUT, ms) & POLLOUT;
}

int listen_to_events(void)
{
	struct steady_listen request = { .entry_size = sizeof(struct steady_event) };
	int listener = ioctl(control(), STEADY_IOC_LISTEN, &request);

	if (listener < 0)
		err(1, "cannot listen");
	return listener;
}

struct steady_event next_event(int listener, int ms)
{
	struct pollfd watch = { .fd = listener, .events = POLLIN };
	struct steady_event event = { 0 };

	if (poll(&watch, 1, ms) > 0 && read(listener, &event, sizeof(event)) != sizeof(event))
		err(1, "cannot read an event");
	return event;
}
