// SPDX-License-Identifier: GPL-2.0
/* Tells the log and systemd when an enabled disk stops being ready, and when it is again. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/inotify.h>
#include <systemd/sd-daemon.h>

#include "shared/block/setup.h"
#include "shared/follow/timer.h"
#include "shared/profile/readiness.h"
#include "shared/profile/store.h"
#include "shared/util/clock.h"
#include "shared/util/scoped.h"
#include "shared/util/text.h"
#include "src/steadyd/daemon.h"

/* One command makes several changes. */
#define SETTLE_NS (100 * NSEC_PER_MSEC)
/* A disk has so long to be set up, which is twice the time of a measurement. */
#define SETUP_NS (120 * NSEC_PER_SEC)
/* systemd ignores a notification of more than PIPE_BUF. */
#define STATUS_SIZE 2048

static void review(void);

static struct timer timer = { .expire = review };

/* A disk that was logged as not ready. */
struct complaint {
	char *identity;
	char *line;
};

struct complaints {
	struct complaint *items;
	size_t count;
};

void review_soon(void)
{
	timer_set_by(&timer, clock_now_ns() + SETTLE_NS);
}

static int on_changes(sd_event_source *source, int inotify, uint32_t events, void *context)
{
	(void)inotify, (void)events, (void)context;
	/* The review makes a new watch. */
	sd_event_source_set_enabled(source, SD_EVENT_OFF);
	review_soon();
	return 0;
}

/* What sends no uevent: steadyctl's marks and records, and a write to a disk's settings. */
static void watch_changes(void)
{
	static const char *const settings[] = { "nr_requests", "iosched/admission" };
	static sd_event_source *changes;
	auto_free char *records = alloc_printf("%s/" ENABLED_SUBDIRECTORY, store_directory());
	const int inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	struct disk_set disks = { 0 };
	int ret = inotify < 0 ? -errno : 0;

	changes = sd_event_source_disable_unref(changes);
	ret = ret ?: loop_adopt(&changes, inotify, EPOLLIN, on_changes);
	if (ret) {
		fail_errno(ret, "warning: cannot watch the settings of the disks");
		return;
	}
	make_parents(RUNTIME_DIRECTORY "/");
	inotify_add_watch(inotify, RUNTIME_DIRECTORY, IN_CREATE | IN_DELETE | IN_MOVE);
	inotify_add_watch(inotify, records, IN_CLOSE_WRITE | IN_DELETE | IN_MOVE);
	disk_set_scan(&disks, disk_is_selected);
	for_each_disk(disk, &disks) {
		for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
			auto_free char *path =
				alloc_printf("/sys/block/%s/queue/%s", disk->name, settings[i]);

			inotify_add_watch(inotify, path, IN_MODIFY);
		}
	}
	disk_set_free(&disks);
}

/* If so, there is another review when its time is up. */
static bool is_being_set_up(const struct readiness *readiness)
{
	const int64_t since_ns = workers_busy_since(&readiness->disk);

	if (!readiness->has_failed || since_ns == NEVER || clock_now_ns() >= since_ns + SETUP_NS)
		return false;
	timer_set_by(&timer, since_ns + SETUP_NS);
	return true;
}

static const char *last_line(const struct complaints *complaints, const char *identity)
{
	for (size_t i = 0; i < complaints->count; i++)
		if (!strcmp(complaints->items[i].identity, identity))
			return complaints->items[i].line;
	return NULL;
}

/* Logs what has changed. Returns the disk's line, or NULL if nothing stands against it. */
static char *log_change(const struct readiness *readiness, const char *before)
{
	const struct subject subject = { .disk = *readiness->disk.name ? readiness->disk.name :
									 NULL };
	char *line = readiness->fault.cause ? readiness_line(readiness) : NULL;

	if (line && (!before || strcmp(line, before) != 0))
		journal_write(readiness->has_failed ? TOPIC_FAILURE : TOPIC_OBSTACLE, &subject,
			      "%s", line);
	if (!line && before)
		report("%s gives its guarantee again", readiness->disk.name);
	return line;
}

static void log_changes(const struct readiness_list *list)
{
	static struct complaints logged;
	struct complaints now = { 0 };

	for_each_readiness(readiness, list) {
		const char *before = last_line(&logged, readiness->identity);
		char *line = !is_being_set_up(readiness) ? log_change(readiness, before) :
			     before			 ? alloc_printf("%s", before) :
							   NULL;

		if (line)
			*ARRAY_APPEND(now.items, now.count) =
				(struct complaint){ alloc_printf("%s", readiness->identity), line };
	}
	for (size_t i = 0; i < logged.count; i++) {
		free(logged.items[i].identity);
		free(logged.items[i].line);
	}
	free(logged.items);
	logged = now;
}

/* The status has room for one cause, so a failure goes before a disk that is merely away. */
static void tell_systemd(const struct readiness_list *list)
{
	static char told[STATUS_SIZE];
	const struct readiness *worst = NULL;
	auto_free char *line = NULL, *text = NULL;
	char status[STATUS_SIZE];
	size_t ready = 0, pending = 0;

	for_each_readiness(readiness, list) {
		if (!readiness->fault.cause)
			ready++;
		else if (is_being_set_up(readiness))
			pending++;
		else if (!worst || (readiness->has_failed && !worst->has_failed))
			worst = readiness;
	}
	line = worst ? readiness_line(worst) : NULL;
	text = alloc_printf("%zu of %zu enabled disks ready%s%s%s", ready, list->count,
			    pending ? ", more being set up" : "", line ? "; " : "", line ?: "");
	text_escape(status, sizeof(status), text);
	if (!strcmp(status, told))
		return;
	memcpy(told, status, sizeof(told));
	sd_notifyf(false, "STATUS=%s", status);
	if (!pending || (worst && worst->has_failed))
		workers_start_check();
}

static void review(void)
{
	struct readiness_list list;
	int ret;

	/* First, so that no change falls between the two. */
	watch_changes();
	ret = readiness_read(&list);
	if (ret) {
		fail_errno(ret, "cannot tell whether the enabled disks are ready");
	} else {
		log_changes(&list);
		tell_systemd(&list);
	}
	readiness_free(&list);
}
