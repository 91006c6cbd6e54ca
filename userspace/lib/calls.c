// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "steady.h"

#define NO_FILE (-1)

/* The ioctl number carries the caller's size, not the one this file was built with. */
static int call(int fd, unsigned long command, const void *argument, size_t size)
{
	int ret;

	if (size > _IOC_SIZEMASK)
		return -E2BIG;
	command = _IOC(_IOC_DIR(command), _IOC_TYPE(command), _IOC_NR(command), size);
	ret = ioctl(fd, command, argument);
	return ret < 0 ? -errno : ret;
}

/* @file is the descriptor that @argument names, if any. */
static int call_device(int file, unsigned long command, const void *argument, size_t size)
{
	int device = open(STEADY_DEVICE, O_RDONLY | O_CLOEXEC);
	int ret;

	/* ENODEV from a node without its module would read as a refusal. */
	if (device < 0)
		return errno == ENODEV || errno == ENXIO ? -ENOENT : -errno;

	/* The device can have taken @file's number only if @file was closed. */
	ret = device == file ? -EBADF : call(device, command, argument, size);
	close(device);
	return ret;
}

int steady_reserve(int fd, uint64_t bytes_per_second, unsigned int flags)
{
	struct steady_reserve request = { .fd = fd, .flags = flags, .rate = bytes_per_second };

	return steady_request(&request, sizeof(request));
}

int steady_request(struct steady_reserve *request, size_t size)
{
	return request ? call_device(request->fd, STEADY_IOC_RESERVE, request, size) : -EFAULT;
}

int steady_query(struct steady_reserve *request, size_t size)
{
	return request ? call_device(request->fd, STEADY_IOC_QUERY, request, size) : -EFAULT;
}

int steady_change_rate(int stream, struct steady_set_rate *request, size_t size)
{
	return call(stream, STEADY_IOC_SET_RATE, request, size);
}

int steady_move(int stream, int fd)
{
	struct steady_move request = { .fd = fd };

	return steady_request_move(stream, &request, sizeof(request));
}

int steady_request_move(int stream, struct steady_move *request, size_t size)
{
	return call(stream, STEADY_IOC_MOVE, request, size);
}

int steady_get_stream(int stream, struct steady_stream_info *info, size_t size)
{
	return call(stream, STEADY_IOC_STREAM, info, size);
}

int steady_list_streams(uint64_t after_id, struct steady_stream_info *streams, unsigned int count,
			size_t entry_size)
{
	struct steady_list list = {
		.streams = (uintptr_t)streams,
		.after_id = after_id,
		.count = count,
		.entry_size = (uint32_t)entry_size,
	};
	int ret;

	if (list.entry_size != entry_size)
		return -E2BIG;
	ret = call_device(NO_FILE, STEADY_IOC_LIST, &list, sizeof(list));
	return ret < 0 ? ret : (int)list.count;
}

int steady_set_curve(const struct steady_load_curve *request, size_t size)
{
	return request ? call_device(request->fd, STEADY_IOC_LOAD_CURVE, request, size) : -EFAULT;
}

int steady_get_features(struct steady_features *features, size_t size)
{
	return call_device(NO_FILE, STEADY_IOC_FEATURES, features, size);
}
