// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <poll.h>
#include <steady.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "common/thread.h"
#include "common/util.h"
#include "common/watcher.h"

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
	if (info.misses > watcher->misses)
		report("%s: data came late (%llu miss%s so far)", watcher->path, info.misses,
		       info.misses == 1 ? "" : "es");
	if (info.revoked && !watcher->is_revoked)
		report("%s: the reservation is revoked: %s; the rest is best effort", watcher->path,
		       steady_revocation_text(info.revoked));
	report_standing(watcher, &info);
	watcher->misses = info.misses;
	watcher->is_revoked = info.revoked;
}

static void *watch(void *argument)
{
	struct watcher *watcher = argument;
	struct pollfd fds[] = {
		{ .fd = watcher->stop, .events = POLLIN },
		{ .fd = watcher->stream, .events = POLLPRI },
	};

	while (!watcher->is_revoked && !fds[0].revents) {
		poll(fds, ARRAY_SIZE(fds), -1);
		report_news(watcher);
		poll(fds, 1, WATCHER_INTERVAL_MS);
	}
	return NULL;
}

enum outcome watcher_start(struct watcher *watcher, const char *path, int stream)
{
	*watcher = (struct watcher){ .path = path, .stream = stream };
	return thread_start(&watcher->thread, &watcher->stop, watch, watcher);
}

enum outcome watcher_stop(struct watcher *watcher)
{
	eventfd_write(watcher->stop, 1);
	pthread_join(watcher->thread, NULL);
	close(watcher->stop);
	report_news(watcher);
	return watcher->misses || watcher->is_revoked || watcher->was_refused ? OUTCOME_LATE :
										OUTCOME_OK;
}
