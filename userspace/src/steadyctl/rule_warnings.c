// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "shared/block/faults.h"
#include "shared/block/stack.h"
#include "shared/block/topology.h"
#include "shared/follow/lookup.h"
#include "shared/probe/protocol.h"
#include "shared/profile/store.h"
#include "shared/util/scoped.h"
#include "shared/util/units.h"
#include "src/steadyctl/rule_warnings.h"

#define UNBOUNDED UINT64_MAX

/* What the file systems at a path and below it can do for a rule. */
struct prospect {
	const struct rule *rule;
	const struct mounts *mounts;
	/* The most that any of them carries: 0 if none does, and UNBOUNDED in doubt. */
	uint64_t rate;
	/* What stands in the way on the first that carries nothing. */
	const char *kind;
	char *cause;
};

/* Takes @text over. */
static void warn(struct rule_warnings *warnings, const struct rule *rule, const char *kind,
		 char *text)
{
	*ARRAY_APPEND(warnings->items, warnings->count) = (struct rule_warning){ rule, kind, text };
}

/* Takes @cause over. A disk that only has to be enabled says more than another file system. */
static void rule_out(struct prospect *prospect, const char *kind, char *cause)
{
	const bool says_more = !prospect->cause || (!strcmp(prospect->kind, "file-system") &&
						    strcmp(kind, "file-system") != 0);

	free(says_more ? prospect->cause : cause);
	if (says_more) {
		prospect->kind = kind;
		prospect->cause = cause;
	}
}

/* In the fastest zone. 0 if that is no limit, or not known. */
static uint64_t top_speed(const struct disk *disk)
{
	struct profile profile;
	uint64_t speed = 0;
	int64_t admits;
	bool found;

	if (disk_read_number(disk, "queue/iosched/admission", &admits) || !admits ||
	    access(store_directory(), R_OK | X_OK) || store_fetch(disk, &profile, &found) || !found)
		return 0;
	for (uint32_t zone = 0; zone < profile.curve.nr_zones; zone++)
		for (uint32_t size = 0; size < profile.curve.nr_sizes; size++)
			speed = MAX(speed, profile.curve.zones[zone].points[size].mean);
	return speed;
}

/* A file may be striped over all of them. */
static void look_at_disks(struct prospect *prospect, const struct volume *volume,
			  const struct disk_set *disks)
{
	bool is_bounded = true, is_enabled = false;
	uint64_t rate = 0;

	for_each_disk(disk, disks) {
		const uint64_t speed = top_speed(disk);

		is_enabled |= disk_is_selected(disk);
		is_bounded &= speed > 0;
		rate += speed;
	}
	if (is_enabled || !disks->count) {
		prospect->rate = MAX(prospect->rate, is_enabled && is_bounded ? rate : UNBOUNDED);
	} else {
		auto_free char *fix = fix_enable(volume->mount_point);

		rule_out(prospect, "scheduler",
			 alloc_printf("%s does not use steady; run: %s", disks->items->name, fix));
	}
}

/* A rule also covers what is written through another mount of the same file system. */
static bool is_read_only(const struct mounts *mounts, const struct volume *volume)
{
	const struct mount *own = mounts_holding(mounts, volume->mount_point);
	struct statvfs status;

	for (size_t i = 0; own && i < mounts->count; i++)
		if (&mounts->items[i] != own && mounts->items[i].device == own->device)
			return false;
	return !statvfs(volume->mount_point, &status) && status.f_flag & ST_RDONLY;
}

static void look_at_volume(struct prospect *prospect, const struct volume *volume)
{
	struct obstacle obstacle = volume->obstacle;
	struct stack stack = { 0 };

	if (!obstacle.kind && !stack_resolve(&stack, &volume->device, &obstacle) &&
	    obstacle.kind == OBSTACLE_DENIED) {
		stack_guess_disks(&volume->device, &stack.disks);
		obstacle.kind = OBSTACLE_NONE;
	}
	if (!obstacle.kind && stack.disks.count == 1)
		stack_check_disk(stack.disks.items, &obstacle);

	if (obstacle.kind == OBSTACLE_FILE_SYSTEM || obstacle.kind == OBSTACLE_DEVICE)
		rule_out(prospect, obstacle.kind == OBSTACLE_DEVICE ? "device" : "file-system",
			 alloc_printf("%s", obstacle.text));
	else if (obstacle.kind)
		prospect->rate = UNBOUNDED;
	else if (prospect->rule->direction == DIRECTION_WRITE &&
		 is_read_only(prospect->mounts, volume))
		rule_out(prospect, "read-only",
			 alloc_printf("%s is mounted read-only", volume->mount_point));
	else
		look_at_disks(prospect, volume, &stack.disks);
	stack_free(&stack);
}

static void look_at_place(struct prospect *prospect, const char *path)
{
	struct volumes volumes = { 0 };

	/* A pool stands for itself if it did not tell its branches. */
	if (access(path, F_OK) || volumes_find(&volumes, path) ||
	    !strcmp(volumes.items->type, "fuse.mergerfs"))
		prospect->rate = UNBOUNDED;
	for_each_volume(volume, &volumes)
		look_at_volume(prospect, volume);
	volumes_free(&volumes);
}

/* A server's file system is not touched, since it may hang. Nor is one mounted by a look. */
static void look_below(struct prospect *prospect, const char *root)
{
	for (size_t i = 0; i < prospect->mounts->count && prospect->rate != UNBOUNDED; i++) {
		const struct mount *mount = &prospect->mounts->items[i];
		const char *rest = path_within(mount->target, root);

		if (rest && !strcmp(mount->type, "autofs") && !path_within(mount->target, "/proc"))
			prospect->rate = UNBOUNDED;
		else if (rest && *rest && (mount->kind == MOUNT_LOCAL || mount->kind == MOUNT_POOL))
			look_at_place(prospect, mount->target);
	}
}

static void check_path(struct rule_warnings *warnings, const struct rule *rule,
		       const struct glob *path, const struct mounts *mounts)
{
	struct prospect prospect = { rule, .mounts = mounts };

	/* No mistake, since a disk may be mounted later, but most often a slip. */
	if (*path->root && access(path->root, F_OK) && errno == ENOENT) {
		warn(warnings, rule, "missing", alloc_printf("%s does not exist", path->root));
		return;
	}
	if (rule->is_excluded)
		return;

	look_at_place(&prospect, *path->real_root ? path->real_root : "/");
	look_below(&prospect, path->real_root);
	if (!prospect.rate && prospect.cause)
		warn(warnings, rule, prospect.kind,
		     alloc_printf("%s gets no stream: %s", path->text, prospect.cause));
	else if (prospect.rate && rule->rate > prospect.rate)
		warn(warnings, rule, "rate",
		     alloc_printf("the %s %s never fits at %s, where the disks transfer at most %s",
				  rule->is_auto ? "fallback" : "rate", format_rate(rule->rate).text,
				  path->text, format_rate(prospect.rate).text));
	free(prospect.cause);
}

static void check_shadow(struct rule_warnings *warnings, const struct rules *rules, size_t number)
{
	const struct rule *rule = &rules->items[number];
	auto_free char *earlier = rules_shadowing(rules, number);

	if (earlier)
		warn(warnings, rule, "shadowed",
		     alloc_printf(
			     "it %s, since all that it covers goes to %s; the first rule that covers a file decides",
			     rule->is_excluded ? "excludes nothing" : "never gives a stream",
			     earlier));
}

static void check_programs(struct rule_warnings *warnings, const struct rule *rule)
{
	for (size_t i = 0; i < rule->programs.count; i++) {
		const char *program = rule->programs.items[i];

		if (strchr(program, '/') && !strchr("/*?[\\", *program))
			warn(warnings, rule, "program",
			     alloc_printf("no process is %s; give its name, or its whole path",
					  program));
	}
}

static void check_probe(struct rule_warnings *warnings, const struct rule *rule)
{
	int probe;

	if (!rule->is_auto || rule->rate)
		return;
	probe = sandbox_open_helper(PROBE_NAME);
	if (probe >= 0)
		close(probe);
	else if (probe == -ENOENT)
		warn(warnings, rule, "probe",
		     alloc_printf("it never gives a stream, since the rate auto needs " PROBE_NAME
				  "; install that, or give a fallback"));
}

struct rule_warnings rule_warnings_find(struct rules *rules)
{
	struct rule_warnings warnings = { 0 };
	struct mounts mounts = { 0 };

	mounts_read(&mounts, getpid());
	for (size_t i = 0; i < rules->count; i++) {
		struct rule *rule = &rules->items[i];

		globs_resolve(&rule->paths);
		check_shadow(&warnings, rules, i);
		check_programs(&warnings, rule);
		check_probe(&warnings, rule);
		for (size_t j = 0; j < rule->paths.count; j++)
			check_path(&warnings, rule, &rule->paths.items[j], &mounts);
	}
	mounts_free(&mounts);
	return warnings;
}

void rule_warnings_free(struct rule_warnings *warnings)
{
	for (size_t i = 0; i < warnings->count; i++)
		free(warnings->items[i].text);
	free(warnings->items);
	*warnings = (struct rule_warnings){ 0 };
}
