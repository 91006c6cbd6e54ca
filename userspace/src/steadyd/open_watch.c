// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <sys/fanotify.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "src/steadyd/daemon.h"
#include "shared/follow/timer.h"

/* Events gather for so long between reads, so that a scan does not wake us for each file. */
#define REST_NS (20 * NSEC_PER_MSEC)
#define EVENTS_AT_ONCE 256
#define READS_AT_ONCE 256

/* The first is the cheaper. The second opens each file, for file systems that have no handles. */
static struct group_watch {
	unsigned int flags;
	sd_event_source *source;
} watches[] = { { .flags = FAN_REPORT_FID }, { .flags = 0 } };

static void resume(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(watches); i++)
		if (watches[i].source)
			sd_event_source_set_enabled(watches[i].source, SD_EVENT_ON);
}

/* Returns whether there were any. */
static bool take_events(int group, pid_t *last)
{
	struct fanotify_event_metadata events[EVENTS_AT_ONCE];
	ssize_t length = read(group, events, sizeof(events));
	const pid_t own = getpid();

	if (length <= 0)
		return false;
	for (struct fanotify_event_metadata *event = events; FAN_EVENT_OK(event, length);
	     event = FAN_EVENT_NEXT(event, length)) {
		if (event->fd >= 0)
			close(event->fd);
		if (event->mask & FAN_Q_OVERFLOW)
			follower_survey_everyone();
		else if (event->pid != *last && event->pid != own && !rate_cache_owns(event->pid))
			follower_notice(event->pid);
		*last = event->pid;
	}
	return true;
}

static int on_events(sd_event_source *source, int group, uint32_t events, void *context)
{
	static struct timer rested = { .expire = resume };
	pid_t last = 0;

	(void)events, (void)context;
	for (int i = 0; i < READS_AT_ONCE && take_events(group, &last); i++)
		;
	timer_set_by(&rested, clock_now_ns() + REST_NS);
	return sd_event_source_set_enabled(source, SD_EVENT_OFF);
}

static int mark(struct group_watch *group_watch, const char *mount_point)
{
	if (!group_watch->source) {
		const int group = fanotify_init(group_watch->flags | FAN_CLOEXEC | FAN_NONBLOCK,
						O_LARGEFILE | O_NONBLOCK | O_CLOEXEC);
		const int ret = group < 0 ?
					-errno :
					loop_adopt(&group_watch->source, group, EPOLLIN, on_events);

		if (ret)
			return ret;
	}
	return fanotify_mark(sd_event_source_get_io_fd(group_watch->source),
			     FAN_MARK_ADD | FAN_MARK_FILESYSTEM, FAN_OPEN, AT_FDCWD, mount_point) ?
		       -errno :
		       0;
}

void open_watch_set(const struct words *mount_points)
{
	for (size_t i = 0; i < ARRAY_SIZE(watches); i++)
		if (watches[i].source)
			fanotify_mark(sd_event_source_get_io_fd(watches[i].source),
				      FAN_MARK_FLUSH | FAN_MARK_FILESYSTEM, 0, AT_FDCWD, "/");
	for (size_t i = 0; i < mount_points->count; i++) {
		const char *point = mount_points->items[i];
		const int ret = mark(&watches[0], point) ? mark(&watches[1], point) : 0;

		if (ret)
			fail_errno(ret, "warning: cannot watch %s, so no rule applies there",
				   point);
	}
}
