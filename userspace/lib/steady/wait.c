// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <time.h>

#include "steady.h"

static int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Returns how many are still to come. A buffered stream stays in the set, for its POLLHUP. */
static int tick_off(struct pollfd *set, unsigned int count)
{
	int missing = 0;

	for (unsigned int i = 0; i < count; i++) {
		if (set[i].fd < 0 || set[i].revents & POLLNVAL)
			return -EBADF;
		if (set[i].revents & (POLLHUP | POLLERR))
			return -ENODEV;
		if (set[i].revents & POLLOUT)
			set[i].events = 0;
		missing += set[i].events != 0;
	}
	return missing;
}

static int await(struct pollfd *set, unsigned int count, int timeout_ms)
{
	int64_t deadline_ns = now_ns() + timeout_ms * 1000000LL;
	int missing = tick_off(set, count);

	while (missing > 0) {
		int64_t left_ns = deadline_ns - now_ns();
		int left_ms = left_ns > 0 ? (int)((left_ns + 999999) / 1000000) : 0;
		int ready = poll(set, count, timeout_ms < 0 ? -1 : left_ms);

		if (!ready)
			return -ETIMEDOUT;
		if (ready > 0)
			missing = tick_off(set, count);
		else if (errno != EINTR)
			return -errno;
	}
	return missing;
}

int steady_wait_buffered(const int *streams, unsigned int count, int timeout_ms)
{
	struct pollfd *set;
	int ret;

	if (!count)
		return 0;
	if (!streams)
		return -EFAULT;
	set = calloc(count, sizeof(*set));
	if (!set)
		return -ENOMEM;
	for (unsigned int i = 0; i < count; i++)
		set[i] = (struct pollfd){ .fd = streams[i], .events = POLLOUT };
	ret = await(set, count, timeout_ms);
	free(set);
	return ret;
}
