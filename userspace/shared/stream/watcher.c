// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "shared/block/control.h"
#include "shared/util/thread.h"
#include "shared/util/util.h"
#include "shared/stream/stream.h"

static void report_standing(struct watcher *watcher, const struct steady_stream_info *info)
{
	const bool is_news = info->readmissions != watcher->readmissions;

	/* A refusal is tried again and again, and is told once. */
	if (info->standing == STEADY_STANDING_REFUSED && watcher->standing != info->standing)
		report("%s: %s", watcher->path, steady_standing_text(info->standing));
	else if (info->standing == STEADY_STANDING_ADMITTED && is_news)
		report("%s: the schedule is admitted again, after a pause or a jump",
		       watcher->path);
	watcher->was_refused |= info->standing == STEADY_STANDING_REFUSED;
	watcher->standing = info->standing;
	watcher->readmissions = info->readmissions;
}

static void report_news(struct watcher *watcher)
{
	struct steady_stream_info info;

	if (steady_get_stream(watcher->stream, &info, sizeof(info)))
		return;
	info.misses += watcher->earlier_misses;
	if (info.misses > watcher->misses)
		report("%s: data came late (%llu miss%s so far)", watcher->path, info.misses,
		       info.misses == 1 ? "" : "es");
	if (info.revoked && !watcher->revocation)
		report("%s: the reservation is revoked: %s; the rest is best effort%s",
		       watcher->path, steady_revocation_text(info.revoked),
		       info.revoked == STEADY_REVOKED_SHED ? " until it fits again" : "");
	report_standing(watcher, &info);
	watcher->misses = info.misses;
	watcher->revocation = info.revoked;
	watcher->was_revoked |= info.revoked;
}

static bool replace_stream(const struct watcher *watcher)
{
	struct steady_reserve request = watcher->request;
	const int stream = control_reserve_again(&request);

	if (stream < 0)
		return false;
	dup3(stream, watcher->stream, O_CLOEXEC);
	close(stream);
	return true;
}

/* Closing a write stream waits for its data, so the old one is kept until the lock is dropped. */
static void renew(struct watcher *watcher)
{
	const int old = fcntl(watcher->stream, F_DUPFD_CLOEXEC, 0);
	bool is_renewed;

	if (old < 0)
		return;
	if (watcher->request_lock)
		pthread_mutex_lock(watcher->request_lock);
	is_renewed = replace_stream(watcher);
	if (watcher->request_lock)
		pthread_mutex_unlock(watcher->request_lock);
	close(old);
	if (!is_renewed)
		return;

	report("%s: reserved again", watcher->path);
	watcher->revocation = STEADY_REVOKED_NONE;
	watcher->earlier_misses = watcher->misses;
	watcher->readmissions = 0;
}

static void *watch(void *argument)
{
	struct watcher *watcher = argument;
	struct pollfd fds[] = {
		{ .fd = watcher->stop, .events = POLLIN },
		{ .fd = watcher->stream, .events = POLLPRI },
	};

	while (!fds[0].revents &&
	       (!watcher->revocation || watcher->revocation == STEADY_REVOKED_SHED)) {
		poll(fds, ARRAY_SIZE(fds), -1);
		report_news(watcher);
		if (!poll(fds, 1, WATCHER_INTERVAL_MS) &&
		    watcher->revocation == STEADY_REVOKED_SHED)
			renew(watcher);
	}
	return NULL;
}

enum exit_status watcher_start(struct watcher *watcher, const char *path, int stream)
{
	watcher->path = path;
	watcher->stream = stream;
	return thread_start(&watcher->thread, &watcher->stop, watch, watcher);
}

enum exit_status watcher_stop(struct watcher *watcher)
{
	eventfd_write(watcher->stop, 1);
	pthread_join(watcher->thread, NULL);
	close(watcher->stop);
	report_news(watcher);
	return watcher->misses || watcher->was_revoked || watcher->was_refused ? EXIT_LATE :
										 EXIT_OK;
}
