// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>

#include "shared/follow/process.h"

bool is_new_device(dev_t device)
{
	static dev_t *devices;
	static size_t count;

	for (size_t i = 0; i < count; i++)
		if (devices[i] == device)
			return false;
	*ARRAY_APPEND(devices, count) = device;
	return true;
}

/* A process's table is from its own root, and its links from the top of its namespace. */
static const struct mount *find_foreign_mount(struct process *process, uint64_t id,
					      const char **path)
{
	char root[PATH_MAX];

	if (!mounts_find(&process->mounts, id))
		mounts_read(&process->mounts, process->pid);
	if (!proc_read_link(proc_path(process->pid, "root"), root))
		*path = path_within(*path, root) ?: *path;
	return mounts_find(&process->mounts, id);
}

/* The table of a process in a chroot lacks the mount that it is in. */
static const struct mount *find_mount_by_path(const struct mounts *mounts, const char *path,
					      struct file_id id)
{
	const struct mount *mount = mounts_holding(mounts, path);
	struct statx status;

	if (mount && mount->device == id.device && mount->kind == MOUNT_LOCAL &&
	    !proc_stat(AT_FDCWD, path, &status) && is_same_file(file_id_of(&status), id))
		return mount;
	return NULL;
}

static void tell_served(const struct process *process, const struct mount *mount, const char *path)
{
	const struct subject subject = { .file = path, .comm = process->comm, .pid = process->pid };

	if (is_new_device(mount->device) && journal_admits(TOPIC_OBSTACLE))
		journal_write(TOPIC_OBSTACLE, &subject, "files on %s get no stream%s", mount->type,
			      mount->kind == MOUNT_POOL ? " this way; write a rule for steadyd" :
							  "");
}

static void add_names(struct process *process, const char *path, uint64_t mount_id,
		      const struct file_version *version, struct words *names)
{
	const struct follow_config *config = process->config;
	const struct mount *mount = mounts_find(&config->mounts, mount_id);
	const char *inner = path;

	if (!mount)
		mount = find_foreign_mount(process, mount_id, &inner);
	if (!mount) {
		mount = find_mount_by_path(&config->mounts, path, version->id);
		inner = path;
	}
	if (!mount || mount->kind == MOUNT_MEMORY)
		return;
	if (mount->kind == MOUNT_LOCAL && config->is_everywhere)
		words_add(names, alloc_printf("%s", inner));
	if (mount->kind == MOUNT_LOCAL)
		mounts_add_names(&config->mounts, mount, inner, names);
	else if (config->is_everywhere && version->size >= config->rules.items->min_size)
		tell_served(process, mount, path);
}

static void find_rules(const struct process *process, const struct words *names,
		       struct rule_match *match)
{
	const struct rules *rules = &process->config->rules;
	struct actor actor;

	actor.pid = 0;
	for (const struct rule *rule = rules->items; rule < rules->items + rules->count; rule++) {
		if (!rule_covers_file(rule, names))
			continue;
		if (!actor.pid && proc_read_actor(process->pid, &actor))
			return;
		if (!rule_covers_actor(rule, &actor))
			continue;
		for (enum direction way = DIRECTION_READ; way < DIRECTION_BOTH; way++)
			if (!match->rules[way] &&
			    (rule->direction == way || rule->direction == DIRECTION_BOTH))
				match->rules[way] = rule;
	}
}

bool is_library_name(const char *path)
{
	return !fnmatch("*.so?(.[0-9]*)", basename(path), FNM_EXTMATCH);
}

struct rule_match match_file(struct process *process, struct proc_path link, uint64_t mount_id,
			     const struct file_version *version)
{
	struct rule_match match = { 0 };
	struct words names = { 0 };
	char path[PATH_MAX];

	if (proc_read_link(link, path) || is_library_name(path))
		return match;
	add_names(process, path, mount_id, version, &names);
	if (names.count)
		find_rules(process, &names, &match);
	if (names.count && (match.rules[DIRECTION_READ] || match.rules[DIRECTION_WRITE]))
		match.path = alloc_printf("%s", names.items[0]);
	words_free(&names);
	return match;
}
