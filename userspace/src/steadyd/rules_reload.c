// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>

#include "shared/util/clock.h"
#include "src/steadyd/rules_watch.h"
#include "src/steadyd/open_filter_client.h"
#include "src/steadyd/open_watch.h"
#include "src/steadyd/rules_reload.h"
#include "shared/follow/timer.h"
#include "shared/follow/follower.h"
#include "shared/rules/ruleset.h"

/* A container brings many mounts at once. */
#define MOUNTS_SETTLE_NS (100 * NSEC_PER_MSEC)

static struct follow_config config;
static struct watched_mounts watched;

static void enforce(void)
{
	follower_forget_rules();
	watched_mounts_free(&watched);
	watched = watched_mounts_find(&config);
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
	}
	enforce();
}

void rules_start(void)
{
	follower_start(&config);
	rules_watch(ruleset_default_path(), rules_reload);
	watch_mounts();
	rules_reload();
}

void rules_stop(void)
{
	open_filter_stop();
	follower_stop();
}
