// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "steady.h"

#define NO_FILE (-1)

static atomic_int held_device = NO_FILE;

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

static int open_device(void)
{
	const int held = held_device;
	int device = held < 0 ? open(STEADY_DEVICE, O_RDONLY | O_CLOEXEC) :
				fcntl(held, F_DUPFD_CLOEXEC, 0);

	/* ENODEV from a node without its module would read as a refusal. */
	if (device < 0)
		return errno == ENODEV || errno == ENXIO ? -ENOENT : -errno;
	return device;
}

/* @file is the descriptor that @argument names, if any. */
static int call_device(int file, unsigned long command, const void *argument, size_t size)
{
	int device = open_device();
	int ret;

	if (device < 0)
		return device;

	/* The device can have taken @file's number only if @file was closed. */
	ret = device == file ? -EBADF : call(device, command, argument, size);
	close(device);
	return ret;
}

int steady_hold_device(void)
{
	int device = open_device(), none = NO_FILE;

	if (device < 0)
		return device;
	if (!atomic_compare_exchange_strong(&held_device, &none, device))
		close(device);
	return 0;
}

int steady_reserve(int fd, uint64_t bytes_per_second, unsigned int flags)
{
	struct steady_reserve request = { .fd = fd, .flags = flags, .rate = bytes_per_second };

	return steady_request(&request, sizeof(request));
}

int steady_reserve_peak(int fd, uint64_t peak_rate, uint64_t mean_rate, unsigned int flags)
{
	struct steady_reserve request = {
		.fd = fd,
		.flags = flags,
		.rate = peak_rate,
		.mean_rate = mean_rate,
	};

	return steady_request(&request, sizeof(request));
}

int steady_reserve_schedule(int fd, const uint64_t *slot_bytes, size_t slots, uint64_t slot_ns,
			    unsigned int flags)
{
	struct steady_reserve request = {
		.fd = fd,
		.flags = flags,
		.schedule = (uintptr_t)slot_bytes,
		.slot_ns = slot_ns,
		.slots = slots,
	};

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

/* The index of the request that names @fd, or @group's count. */
static uint32_t find_file(const struct steady_group *group, const struct steady_reserve *requests,
			  int fd)
{
	const char *entry = (const char *)requests;

	if (!requests || group->count > STEADY_GROUP_MAX || group->entry_size < sizeof(fd))
		return group->count;
	for (uint32_t i = 0; i < group->count; i++, entry += group->entry_size) {
		if (!memcmp(entry + offsetof(struct steady_reserve, fd), &fd, sizeof(fd)))
			return i;
	}
	return group->count;
}

static int call_group(struct steady_group *group, const struct steady_reserve *requests)
{
	int device = open_device();
	int ret = -EBADF;

	if (device < 0)
		return device;
	group->failed = find_file(group, requests, device);
	if (group->failed == group->count)
		ret = call(device, STEADY_IOC_GROUP, group, sizeof(*group));
	close(device);
	return ret;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the kernel writes to @streams. */
int steady_request_group(struct steady_reserve *requests, int *streams, unsigned int count,
			 size_t entry_size, unsigned int flags, unsigned int *failed)
{
	struct steady_group group = {
		.requests = (uintptr_t)requests,
		.streams = (uintptr_t)streams,
		.count = count,
		.entry_size = (uint32_t)entry_size,
		.flags = flags,
		.failed = count,
	};
	int ret = group.entry_size == entry_size ? call_group(&group, requests) : -E2BIG;

	if (failed)
		*failed = group.failed;
	return ret;
}

int steady_seek(int stream, uint64_t offset)
{
	struct steady_seek request = { .offset = offset };

	return steady_request_seek(stream, &request, sizeof(request));
}

int steady_request_seek(int stream, struct steady_seek *request, size_t size)
{
	return call(stream, STEADY_IOC_SEEK, request, size);
}

int steady_replan(int stream, struct steady_replan *request, size_t size)
{
	return call(stream, STEADY_IOC_REPLAN, request, size);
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

int steady_set_stack(const struct steady_load_stack *request, size_t size)
{
	return call_device(request->fd, STEADY_IOC_LOAD_STACK, request, size);
}

int steady_locate(struct steady_locate *request, size_t size)
{
	return call_device(request->fd, STEADY_IOC_LOCATE, request, size);
}

int steady_listen(size_t entry_size)
{
	const struct steady_listen request = { .entry_size = entry_size };

	if (entry_size > _IOC_SIZEMASK)
		return -E2BIG;
	return call_device(NO_FILE, STEADY_IOC_LISTEN, &request, sizeof(request));
}

int steady_request_listen(const struct steady_listen *request, size_t size)
{
	return call_device(NO_FILE, STEADY_IOC_LISTEN, request, size);
}

int steady_watch(const struct steady_watch *request, size_t size)
{
	return call_device(NO_FILE, STEADY_IOC_WATCH, request, size);
}

int steady_watch_fs(int watcher, const struct steady_watch_fs *request, size_t size)
{
	return call(watcher, STEADY_IOC_WATCH_FS, request, size);
}

int steady_get_viewing(int watcher, struct steady_viewing_info *viewing, size_t size)
{
	return call(watcher, STEADY_IOC_VIEWING, viewing, size);
}

int steady_tune(int watcher, struct steady_tune *request, size_t size)
{
	return call(watcher, STEADY_IOC_TUNE, request, size);
}

int steady_get_features(struct steady_features *features, size_t size)
{
	return call_device(NO_FILE, STEADY_IOC_FEATURES, features, size);
}
