// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/block/control.h"
#include "shared/follow/timer.h"
#include "shared/follow/process_tree.h"
#include "shared/follow/viewings.h"

#define ROUND_NS (50 * NSEC_PER_MSEC)
/* A recording's stream ends once its data is on the disk. */
#define PARTING_NS (30 * NSEC_PER_SEC)
#define PARTING_STEP_NS (20 * NSEC_PER_MSEC)

static void make_round(void);

static struct stream_ids stream_ids;
static struct follow_config config = { .is_everywhere = true, .stream_ids = &stream_ids };
static struct draft draft;
static struct pids members;
static struct timer next_round = { .expire = make_round };
static void (*tell_end)(void);

enum exit_status process_tree_take_option(int option, const char *value)
{
	if (!draft.rule) {
		draft.rule = rules_add(&config.rules);
		draft.rule->probation_ns = 0;
	}
	return draft_set(&draft, option == 'r' ? KEY_RATE : option - PROCESS_TREE_OPTION, value);
}

enum exit_status process_tree_check(void)
{
	struct steady_features module;
	int ret;

	if (!draft.has[KEY_RATE])
		return fail(EXIT_USAGE, "give a rate, such as --rate 8Mbit/s or --rate auto");
	if (draft_check(&draft))
		return EXIT_USAGE;
	ret = steady_get_features(&module, sizeof(module));
	if (ret)
		return control_failure(ret, "reserve streams");
	return control_check_priority(draft.rule->priority);
}

static int compare_pids(const void *one, const void *other)
{
	const pid_t *first = one, *second = other;

	return *first - *second;
}

/* A member stays one when its parent ends. New ones are surveyed in the same round. */
static void survey_members(void)
{
	struct pids last = members, children = { 0 };
	const size_t known = last.count;

	members = (struct pids){ 0 };
	for (size_t i = 0; i < last.count; i++) {
		const pid_t pid = last.items[i];

		if (rate_cache_owns(pid) || (pid != getpid() && !follower_survey(pid)))
			continue;
		*ARRAY_APPEND(members.items, members.count) = pid;
		children.count = 0;
		proc_add_children(pid, &children);
		for (size_t j = 0; j < children.count; j++)
			if (!bsearch(&children.items[j], last.items, known, sizeof(pid_t),
				     compare_pids))
				*ARRAY_APPEND(last.items, last.count) = children.items[j];
	}
	if (members.count)
		qsort(members.items, members.count, sizeof(pid_t), compare_pids);
	free(children.items);
	free(last.items);
}

static void make_round(void)
{
	const int64_t began_ns = follower_cpu_ns();
	int64_t rest_ns;

	survey_members();
	rest_ns = (follower_cpu_ns() - began_ns) * (FOLLOWER_CPU_DIVISOR - 1);
	if (members.count)
		timer_set(&next_round, clock_now_ns() + MAX(rest_ns, ROUND_NS));
	else if (tell_end)
		tell_end();
}

static void watch_viewings(pid_t pid)
{
	const int ret = viewings_start(&config, pid);

	if (ret < 0)
		fail_errno(ret,
			   "warning: cannot watch readers, so each stream ends with its open file");
	mounts_read(&config.mounts, getpid());
	for (size_t i = 0; i < config.mounts.count; i++) {
		const struct mount *mount = &config.mounts.items[i];

		if (!strcmp(mount->type, "ext4") || !strcmp(mount->type, "xfs"))
			viewings_watch(*mount->target ? mount->target : "/", STEADY_WATCH_SELECTED);
	}
}

void process_tree_follow(pid_t pid, void (*on_end)(void))
{
	const int ret = events_listen((struct events_interest){ .streams = &stream_ids });

	if (ret < 0)
		fail_errno(ret, "warning: cannot listen for misses");
	globs_resolve(&draft.rule->paths);
	watch_viewings(pid);
	follower_start(&config);
	*ARRAY_APPEND(members.items, members.count) = pid;
	tell_end = on_end;
	timer_set(&next_round, clock_now_ns());
}

static void await_streams(void)
{
	const int64_t end_ns = clock_now_ns() + PARTING_NS;

	while (stream_ids_prune(&stream_ids) && clock_now_ns() < end_ns)
		clock_sleep_ns(PARTING_STEP_NS);
}

void process_tree_leave(bool has_ended)
{
	if (has_ended) {
		viewings_end_streams();
		await_streams();
	}
	viewings_stop();
	follower_stop();
	events_stop();
	journal_flush();
}
