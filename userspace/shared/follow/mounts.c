// SPDX-License-Identifier: GPL-2.0
#include <libmount.h>
#include <linux/limits.h>
#include <stdlib.h>
#include <string.h>

#include "shared/follow/lookup.h"
#include "shared/block/topology.h"
#include "shared/util/scoped.h"

static enum mount_kind kind_of(struct libmnt_fs *fs, const char *type)
{
	if (!strcmp(type, "fuse.mergerfs"))
		return MOUNT_POOL;
	if (!strncmp(type, "fuse.", strlen("fuse.")) || mnt_fs_is_netfs(fs) ||
	    mnt_fs_match_fstype(fs, "fuse,fuseblk,virtiofs,ceph"))
		return MOUNT_SERVED;
	return mnt_fs_is_pseudofs(fs) && strcmp(type, "overlay") != 0 ? MOUNT_MEMORY : MOUNT_LOCAL;
}

/* The top is empty, so that a path's rest can be appended to any directory. */
static char *copy_directory(const char *path)
{
	return alloc_printf("%s", path && strcmp(path, "/") != 0 ? path : "");
}

static void add_mount(struct mounts *mounts, struct libmnt_fs *fs)
{
	const char *type = mnt_fs_get_fstype(fs) ?: "none";

	*ARRAY_APPEND(mounts->items, mounts->count) = (struct mount){
		.id = mnt_fs_get_id(fs),
		.device = mnt_fs_get_devno(fs),
		.kind = kind_of(fs, type),
		.type = alloc_printf("%s", type),
		.root = copy_directory(mnt_fs_get_root(fs)),
		.target = copy_directory(mnt_fs_get_target(fs)),
	};
}

void mounts_read(struct mounts *mounts, pid_t pid)
{
	struct libmnt_table *table = mnt_new_table_from_file(proc_path(pid, "mountinfo").text);
	struct libmnt_iter *iterator = mnt_new_iter(MNT_ITER_FORWARD);
	struct libmnt_fs *fs;

	mounts_free(mounts);
	while (table && iterator && !mnt_table_next_fs(table, iterator, &fs))
		add_mount(mounts, fs);
	mnt_free_iter(iterator);
	mnt_unref_table(table);
}

void mounts_free(struct mounts *mounts)
{
	for (size_t i = 0; i < mounts->count; i++) {
		free(mounts->items[i].type);
		free(mounts->items[i].root);
		free(mounts->items[i].target);
		words_free(&mounts->items[i].branches);
	}
	free(mounts->items);
	*mounts = (struct mounts){ 0 };
}

const struct mount *mounts_find(const struct mounts *mounts, uint64_t id)
{
	for (size_t i = 0; i < mounts->count; i++)
		if (mounts->items[i].id == id)
			return &mounts->items[i];
	return NULL;
}

struct mount *mounts_holding(const struct mounts *mounts, const char *path)
{
	struct mount *best = NULL;

	for (size_t i = 0; i < mounts->count; i++) {
		struct mount *mount = &mounts->items[i];

		if (path_within(path, mount->target) &&
		    (!best || strlen(mount->target) >= strlen(best->target)))
			best = mount;
	}
	return best;
}

/* A branch may be a symbolic link. */
int mount_read_branches(struct mount *pool)
{
	struct branches branches = { 0 };
	const int ret = pool->branches.count ? 0 : branches_ask_mergerfs(&branches, pool->target);
	char real[PATH_MAX];

	for (size_t i = 0; i < branches.count; i++)
		if (realpath(branches.items[i].path, real))
			words_add(&pool->branches, copy_directory(real));
	branches_free(&branches);
	return ret;
}

static void add_direct_names(const struct mounts *mounts, dev_t device, const char *inner,
			     struct words *names)
{
	for (size_t i = 0; i < mounts->count; i++) {
		const struct mount *mount = &mounts->items[i];
		const char *rest = mount->device == device ? path_within(inner, mount->root) : NULL;

		if (rest)
			words_add(names, alloc_printf("%s%s", mount->target, rest));
	}
}

static void add_pooled_names(const struct mounts *mounts, const char *name, struct words *names)
{
	for (size_t i = 0; i < mounts->count; i++) {
		const struct mount *pool = &mounts->items[i];

		for (size_t j = 0; j < pool->branches.count; j++) {
			const char *rest = path_within(name, pool->branches.items[j]);
			auto_free char *inner =
				rest ? alloc_printf("%s%s", pool->root, rest) : NULL;

			if (inner)
				add_direct_names(mounts, pool->device, inner, names);
		}
	}
}

void mounts_add_inner_names(const struct mounts *mounts, dev_t device, const char *inner,
			    struct words *names)
{
	add_direct_names(mounts, device, inner, names);
	for (size_t i = 0, direct = names->count; i < direct; i++)
		add_pooled_names(mounts, names->items[i], names);
}

void mounts_add_names(const struct mounts *mounts, const struct mount *mount, const char *path,
		      struct words *names)
{
	const char *rest = path_within(path, mount->target);
	auto_free char *inner = rest ? alloc_printf("%s%s", mount->root, rest) : NULL;

	if (inner)
		mounts_add_inner_names(mounts, mount->device, inner, names);
}
