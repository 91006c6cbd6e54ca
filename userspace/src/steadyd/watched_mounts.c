// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <unistd.h>

#include "src/steadyd/daemon.h"

static void add_once(struct words *points, const char *point)
{
	for (size_t i = 0; i < points->count; i++)
		if (!strcmp(points->items[i], point))
			return;
	words_add(points, alloc_printf("%s", point));
}

static bool reaches(const struct mounts *mounts, const char *path, const struct mount *mount)
{
	return path_within(mount->target, path) || mount == mounts_holding(mounts, path);
}

static void add_local(const struct mounts *mounts, const char *path, struct words *points)
{
	for (const struct mount *mount = mounts->items; mount < mounts->items + mounts->count;
	     mount++)
		if (mount->kind == MOUNT_LOCAL && reaches(mounts, path, mount))
			add_once(points, *mount->target ? mount->target : "/");
}

static void add_branches(const struct mounts *mounts, struct mount *pool, struct words *points)
{
	const int ret = mount_read_branches(pool);

	if (ret)
		fail_errno(ret, "warning: cannot ask mergerfs for the branches of %s",
			   pool->target);
	for (size_t i = 0; i < pool->branches.count; i++)
		add_local(mounts, pool->branches.items[i], points);
}

static void add_place(struct mounts *mounts, const char *path, struct words *points)
{
	add_local(mounts, path, points);
	for (struct mount *mount = mounts->items; mount < mounts->items + mounts->count; mount++)
		if (mount->kind == MOUNT_POOL && reaches(mounts, path, mount))
			add_branches(mounts, mount, points);
}

static void add_rule(struct watched_mounts *watched, struct mounts *mounts, struct rule *rule)
{
	globs_resolve(&rule->paths);
	for (size_t i = 0; i < rule->paths.count; i++) {
		add_place(mounts, rule->paths.items[i].real_root, &watched->mount_points);
		if (rule->on_refusal == ON_REFUSAL_FAIL)
			add_place(mounts, rule->paths.items[i].real_root, &watched->filtered);
	}
	if (rule->on_refusal == ON_REFUSAL_FAIL)
		watched->filtered_min_size = MIN(watched->filtered_min_size, rule->min_size);
}

struct watched_mounts watched_mounts_find(struct follow_config *config)
{
	struct watched_mounts watched = { .filtered_min_size = UINT64_MAX };

	if (config->rules.count)
		mounts_read(&config->mounts, getpid());
	for (size_t i = 0; i < config->rules.count; i++)
		add_rule(&watched, &config->mounts, &config->rules.items[i]);
	return watched;
}

void watched_mounts_free(struct watched_mounts *watched)
{
	words_free(&watched->mount_points);
	words_free(&watched->filtered);
}
