// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "shared/util/report.h"
#include "src/steadyd/territory.h"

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

static void add_rule(struct territory *territory, struct mounts *mounts, struct rule *rule)
{
	globs_anchor(&rule->paths);
	for (size_t i = 0; i < rule->paths.count; i++) {
		add_place(mounts, rule->paths.items[i].anchor, &territory->mount_points);
		if (rule->on_refusal == ON_REFUSAL_FAIL)
			add_place(mounts, rule->paths.items[i].anchor, &territory->gated);
	}
	if (rule->on_refusal == ON_REFUSAL_FAIL)
		territory->gated_min_size = MIN(territory->gated_min_size, rule->min_size);
}

struct territory territory_chart(struct charter *charter)
{
	struct territory territory = { .gated_min_size = UINT64_MAX };

	if (charter->rules.count)
		mounts_read(&charter->mounts, getpid());
	for (size_t i = 0; i < charter->rules.count; i++)
		add_rule(&territory, &charter->mounts, &charter->rules.items[i]);
	return territory;
}

void territory_free(struct territory *territory)
{
	words_free(&territory->mount_points);
	words_free(&territory->gated);
}
