// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "shared/follow/timer.h"
#include "shared/util/clock.h"
#include "src/steadyd/daemon.h"

/* An editor saves in several steps. */
#define SETTLE_NS (250 * NSEC_PER_MSEC)
/* A container brings many mounts at once. */
#define MOUNTS_SETTLE_NS (100 * NSEC_PER_MSEC)
#define CHANGES (IN_CLOSE_WRITE | IN_MODIFY | IN_CREATE | IN_DELETE | IN_MOVE | IN_ONLYDIR)

enum target {
	TARGET_FILE,
	TARGET_DIRECTORY,
	/* The files in the directory. */
	TARGET_CONTENTS,
	TARGETS
};

/* The deepest directory that exists on the way to a target, and the next name from there. */
static struct watch {
	int descriptor;
	char name[NAME_MAX + 1];
} watches[TARGETS];

static void watch_rules(void);

static struct watch watch_way_to(int inotify, const char *path)
{
	struct watch watch = { .descriptor = -1 };
	char *way = alloc_printf("%s%s", *path == '/' ? "/." : "./", path);

	for (char *slash; watch.descriptor < 0 && (slash = strrchr(way, '/')) && slash != way;) {
		snprintf(watch.name, sizeof(watch.name), "%s", slash + 1);
		*slash = '\0';
		watch.descriptor = inotify_add_watch(inotify, way, CHANGES);
	}
	free(way);
	return watch;
}

static bool is_of_rules(const struct inotify_event *event)
{
	if (!event->len)
		return true;
	if (event->wd == watches[TARGET_CONTENTS].descriptor)
		return ruleset_includes(event->name);
	for (enum target target = TARGET_FILE; target < TARGET_CONTENTS; target++)
		if (event->wd == watches[target].descriptor &&
		    !strcmp(event->name, watches[target].name))
			return true;
	return false;
}

static void on_settled(void)
{
	watch_rules();
	rules_reload();
}

static int on_changes(sd_event_source *source, int inotify, uint32_t events, void *context)
{
	static struct timer settled = { .expire = on_settled };
	_Alignas(struct inotify_event) char buffer[4096];
	const ssize_t length = read(inotify, buffer, sizeof(buffer));

	(void)source, (void)events, (void)context;
	for (const char *at = buffer; at < buffer + MAX(length, 0);) {
		const struct inotify_event *event = (const struct inotify_event *)at;

		if (is_of_rules(event))
			timer_set(&settled, clock_now_ns() + SETTLE_NS);
		at += sizeof(*event) + event->len;
	}
	return 0;
}

/* Neither the file nor its directory needs to exist. */
static void watch_rules(void)
{
	static sd_event_source *changes;
	const char *path = ruleset_default_path();
	const int inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	int ret = inotify < 0 ? -errno : 0;
	char *directory;

	if (!ret) {
		changes = sd_event_source_disable_unref(changes);
		ret = loop_adopt(&changes, inotify, EPOLLIN, on_changes);
	}
	if (ret) {
		fail_errno(ret, "warning: cannot watch %s; send SIGHUP after changing it", path);
		return;
	}
	directory = ruleset_directory(path);
	watches[TARGET_FILE] = watch_way_to(inotify, path);
	watches[TARGET_DIRECTORY] = watch_way_to(inotify, directory);
	watches[TARGET_CONTENTS].descriptor = inotify_add_watch(inotify, directory, CHANGES);
	free(directory);
}

static struct follow_config config;
static struct watched_mounts watched;

static bool is_module_in_use;

static void watch_readers(void)
{
	const bool is_wanted = is_module_in_use && config.rules.count;
	const int ret = is_wanted ? viewings_start(&config, 0) : 0;

	if (!is_wanted)
		viewings_stop();
	if (ret < 0)
		fail_errno(ret,
			   "warning: cannot watch readers, so each stream ends with its open file");
	for (size_t i = 0; i < watched.mount_points.count; i++)
		viewings_watch(watched.mount_points.items[i], 0);
}

void rules_set_in_use(bool is_in_use)
{
	is_module_in_use = is_in_use;
	watch_readers();
}

static void enforce(void)
{
	follower_forget_rules();
	watched_mounts_free(&watched);
	watched = watched_mounts_find(&config);
	watch_readers();
	open_watch_set(&watched.mount_points);
	open_filter_restart(&watched);
	/* After the watch is set, so that no open falls between the two. */
	follower_survey_everyone();
}

static int on_mounts(sd_event_source *source, int fd, uint32_t events, void *context)
{
	static struct timer settled = { .expire = enforce };

	(void)source, (void)fd, (void)events, (void)context;
	if (config.rules.count)
		timer_set_by(&settled, clock_now_ns() + MOUNTS_SETTLE_NS);
	return 0;
}

static void watch_mounts(void)
{
	static sd_event_source *mounts;
	const int fd = open("/proc/self/mountinfo", O_RDONLY | O_CLOEXEC);
	/* The table is always readable, and its poll() forgets a change once it has told of it. */
	const int ret = fd < 0 ? -errno : loop_adopt(&mounts, fd, EPOLLIN | EPOLLET, on_mounts);

	if (ret)
		fail_errno(ret, "warning: cannot watch for mounts; send SIGHUP after mounting");
}

void rules_reload(void)
{
	struct rules rules;

	if (ruleset_read(ruleset_default_path(), &rules)) {
		report("the rules stay as they were: %zu in force", config.rules.count);
	} else {
		report("rules in force: %zu", rules.count);
		rules_free(&config.rules);
		config.rules = rules;
		viewings_forget_rules();
	}
	enforce();
}

void rules_start(void)
{
	follower_start(&config);
	watch_rules();
	watch_mounts();
	rules_reload();
}

void rules_stop(void)
{
	open_filter_stop();
	viewings_stop();
	follower_stop();
}
