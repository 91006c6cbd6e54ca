// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <sys/fanotify.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/util/report.h"
#include "src/steadyd/lookout.h"
#include "shared/follow/alarm.h"
#include "shared/follow/follower.h"
#include "shared/follow/prober.h"

/* Events gather for so long between reads, so that a scan does not wake us for each file. */
#define REST_NS (20 * NSEC_PER_MSEC)
#define EVENTS_AT_ONCE 256
#define READS_AT_ONCE 256

/* The first is the cheaper. The second opens each file, for file systems that have no handles. */
static struct post {
	unsigned int flags;
	sd_event_source *source;
} posts[] = { { .flags = FAN_REPORT_FID }, { .flags = 0 } };

static void resume(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(posts); i++)
		if (posts[i].source)
			sd_event_source_set_enabled(posts[i].source, SD_EVENT_ON);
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
		else if (event->pid != *last && event->pid != own && !prober_owns(event->pid))
			follower_notice(event->pid);
		*last = event->pid;
	}
	return true;
}

static int on_events(sd_event_source *source, int group, uint32_t events, void *context)
{
	static struct alarm rested = { .ring = resume };
	pid_t last = 0;

	(void)events, (void)context;
	for (int i = 0; i < READS_AT_ONCE && take_events(group, &last); i++)
		;
	alarm_set_by(&rested, clock_now_ns() + REST_NS);
	return sd_event_source_set_enabled(source, SD_EVENT_OFF);
}

static int mark(struct post *post, const char *mount_point)
{
	if (!post->source) {
		const int group = fanotify_init(post->flags | FAN_CLOEXEC | FAN_NONBLOCK,
						O_LARGEFILE | O_NONBLOCK | O_CLOEXEC);
		const int ret =
			group < 0 ? -errno : loop_adopt(&post->source, group, EPOLLIN, on_events);

		if (ret)
			return ret;
	}
	return fanotify_mark(sd_event_source_get_io_fd(post->source),
			     FAN_MARK_ADD | FAN_MARK_FILESYSTEM, FAN_OPEN, AT_FDCWD, mount_point) ?
		       -errno :
		       0;
}

void lookout_watch(const struct words *mount_points)
{
	for (size_t i = 0; i < ARRAY_SIZE(posts); i++)
		if (posts[i].source)
			fanotify_mark(sd_event_source_get_io_fd(posts[i].source),
				      FAN_MARK_FLUSH | FAN_MARK_FILESYSTEM, 0, AT_FDCWD, "/");
	for (size_t i = 0; i < mount_points->count; i++) {
		const char *point = mount_points->items[i];
		const int ret = mark(&posts[0], point) ? mark(&posts[1], point) : 0;

		if (ret)
			fail_errno(ret, "warning: cannot watch %s, so no rule applies there",
				   point);
	}
}
