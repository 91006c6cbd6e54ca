// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>

#include "shared/util/clock.h"
#include "src/steadyd/edits.h"
#include "src/steadyd/keeper.h"
#include "src/steadyd/lookout.h"
#include "src/steadyd/regime.h"
#include "shared/follow/alarm.h"
#include "shared/follow/follower.h"
#include "shared/rules/book.h"

/* A container brings many mounts at once. */
#define MOUNTS_SETTLE_NS (100 * NSEC_PER_MSEC)

static struct charter charter;
static struct territory territory;

static void enforce(void)
{
	follower_forget_rules();
	territory_free(&territory);
	territory = territory_chart(&charter);
	lookout_watch(&territory.mount_points);
	keeper_guard(&territory);
	/* After the lookout is posted, so that no open falls between the two. */
	follower_survey_everyone();
}

static int on_mounts(sd_event_source *source, int fd, uint32_t events, void *context)
{
	static struct alarm settled = { .ring = enforce };

	(void)source, (void)fd, (void)events, (void)context;
	if (charter.rules.count)
		alarm_set_by(&settled, clock_now_ns() + MOUNTS_SETTLE_NS);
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

void regime_reload(void)
{
	struct rules rules;

	if (book_read(book_default_path(), &rules)) {
		report("the rules stay as they were: %zu in force", charter.rules.count);
	} else {
		report("rules in force: %zu", rules.count);
		rules_free(&charter.rules);
		charter.rules = rules;
	}
	enforce();
}

void regime_start(void)
{
	follower_start(&charter);
	edits_watch(book_default_path(), regime_reload);
	watch_mounts();
	regime_reload();
}

void regime_stop(void)
{
	keeper_stop();
	follower_stop();
}
