// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libmount.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <linux/limits.h>
#include <unistd.h>

#include "shared/util/alloc.h"
#include "shared/block/topology.h"

#define MOUNT_TABLE "/proc/self/mountinfo"

/* A branch can be hidden under the very mount that it belongs to. */
#define DEPTH_MAX 4

struct search {
	struct libmnt_table *table;
	struct volumes *volumes;
};

/* Where a path is. */
struct place {
	char path[PATH_MAX];
	struct libmnt_fs *mount;
	bool is_directory;
};

/* By the mount's id, since a later mount may hide one whose path matches better. */
static int locate(struct libmnt_table *table, const char *path, struct place *place)
{
	struct libmnt_iter *iterator;
	struct statx status;
	int ret;

	if (!realpath(path, place->path) ||
	    statx(AT_FDCWD, place->path, AT_STATX_DONT_SYNC, STATX_TYPE | STATX_MNT_ID, &status))
		return -errno;
	place->is_directory = S_ISDIR(status.stx_mode);

	iterator = mnt_new_iter(MNT_ITER_FORWARD);
	if (!iterator)
		return -ENOMEM;
	do
		ret = mnt_table_next_fs(table, iterator, &place->mount);
	while (!ret && (uint64_t)mnt_fs_get_id(place->mount) != status.stx_mnt_id);
	mnt_free_iter(iterator);
	return ret ? -ENODEV : 0;
}

static const char *type_of(const struct place *place)
{
	const char *type = mnt_fs_get_fstype(place->mount);

	return type ? type : "unknown";
}

/* btrfs makes its device number up. */
static void find_device(const struct place *place, struct disk *device)
{
	const char *source = mnt_fs_get_srcpath(place->mount);
	struct stat status;

	if (disk_from_number(device, mnt_fs_get_devno(place->mount)) &&
	    (!source || stat(source, &status) || !S_ISBLK(status.st_mode) ||
	     disk_from_number(device, status.st_rdev)))
		*device = (struct disk){ 0 };
}

static void judge(const struct place *place, struct volume *volume)
{
	/* The ext4 driver serves its forerunners too. */
	static const char carriers[] = "ext2,ext3,ext4,xfs";
	/* libmount does not know these as such. */
	static const char remote[] = "ceph,lustre,virtiofs";
	const char *type = volume->type;
	char name[sizeof(volume->type) + 32];

	if (mnt_match_fstype(type, carriers) && volume->device.number)
		return;
	if (mnt_fs_is_netfs(place->mount) || mnt_match_fstype(type, remote)) {
		obstacle_set(
			&volume->obstacle, OBSTACLE_FILE_SYSTEM,
			"%s is a network file system (%s), which cannot carry streams on this machine; run steady on the server that has the disks, with a rule for the exported directory",
			volume->mount_point, type);
		return;
	}

	if (!strncmp(type, "fuse", strlen("fuse")))
		snprintf(name, sizeof(name), "a FUSE file system (%s)", type);
	else
		snprintf(name, sizeof(name), "%s", strcmp(type, "zfs") ? type : "ZFS");
	obstacle_set(&volume->obstacle, OBSTACLE_FILE_SYSTEM,
		     "%s is %s, which cannot carry streams; they need a file on ext4 or XFS",
		     volume->mount_point, name);
}

static struct volume *add(struct search *search, const char *path, bool takes_writes)
{
	struct volumes *volumes = search->volumes;
	struct volume volume = { .is_read = true, .takes_writes = takes_writes };

	snprintf(volume.path, sizeof(volume.path), "%s", path);
	*ARRAY_APPEND(volumes->items, volumes->count) = volume;
	return &volumes->items[volumes->count - 1];
}

static struct volume *add_place(struct search *search, const struct place *place, bool takes_writes)
{
	struct volume *volume = add(search, place->path, takes_writes);

	snprintf(volume->mount_point, sizeof(volume->mount_point), "%s",
		 mnt_fs_get_target(place->mount));
	snprintf(volume->type, sizeof(volume->type), "%s", type_of(place));
	find_device(place, &volume->device);
	judge(place, volume);
	return volume;
}

/* The place's path in @branch, if it is there. The mount may show only a part of the whole. */
static bool find_in(const struct branch *branch, const struct place *place, char path[PATH_MAX])
{
	const char *rest = place->path + strlen(mnt_fs_get_target(place->mount));

	return snprintf(path, PATH_MAX, "%s/%s%s%s", branch->path, mnt_fs_get_root(place->mount),
			*rest ? "/" : "", rest) < PATH_MAX &&
	       !access(path, F_OK);
}

static void follow(struct search *search, const struct place *place, bool takes_writes,
		   unsigned int depth);

static void follow_branch(struct search *search, const struct place *parent, const char *path,
			  bool takes_writes, unsigned int depth)
{
	struct place place;
	int ret = *path == '/' ? locate(search->table, path, &place) : -ENOENT;

	if (!ret && (place.mount == parent->mount || depth == DEPTH_MAX))
		ret = -ELOOP;
	if (ret)
		obstacle_set_errno(&add(search, path, takes_writes)->obstacle, ret,
				   "%s is made of %s, which cannot be reached from here",
				   mnt_fs_get_target(parent->mount), path);
	else
		follow(search, &place, takes_writes, depth + 1);
}

static void follow(struct search *search, const struct place *place, bool takes_writes,
		   unsigned int depth)
{
	struct branches branches = { 0 };
	char path[PATH_MAX];
	size_t first = 0;

	if (!strcmp(type_of(place), "overlay")) {
		branches_of_overlay(&branches, mnt_fs_get_fs_options(place->mount) ?: "");
	} else if (!strcmp(type_of(place), "fuse.mergerfs")) {
		branches_ask_mergerfs(&branches, mnt_fs_get_target(place->mount));
		search->volumes->is_merged = true;
	}
	if (!branches.count)
		add_place(search, place, takes_writes);

	while (!place->is_directory && first < branches.count &&
	       !find_in(&branches.items[first], place, path))
		first++;
	for (size_t i = 0; i < branches.count; i++) {
		const struct branch *branch = &branches.items[i];
		const bool is_writable = takes_writes && branch->takes_new_files;
		const bool is_elsewhere =
			!place->is_directory && first < branches.count && i != first;
		size_t added = search->volumes->count;

		/* A file that is opened for writing on overlayfs is first copied up. */
		if (is_elsewhere && (!is_writable || search->volumes->is_merged))
			continue;
		follow_branch(search, place, find_in(branch, place, path) ? path : branch->path,
			      is_writable, depth);
		for (; is_elsewhere && added < search->volumes->count; added++)
			search->volumes->items[added].is_read = false;
	}
	branches_free(&branches);
}

enum exit_status volumes_find(struct volumes *volumes, const char *path)
{
	struct search search = { mnt_new_table_from_file(MOUNT_TABLE), volumes };
	struct place place;
	int ret;

	*volumes = (struct volumes){ 0 };
	if (!search.table)
		return fail_errno(errno, "cannot read " MOUNT_TABLE);

	ret = locate(search.table, path, &place);
	if (!ret) {
		snprintf(volumes->mount_point, sizeof(volumes->mount_point), "%s",
			 mnt_fs_get_target(place.mount));
		snprintf(volumes->type, sizeof(volumes->type), "%s", type_of(&place));
		volumes->is_mount_point = !strcmp(place.path, volumes->mount_point);
		follow(&search, &place, true, 0);
	}
	mnt_unref_table(search.table);
	if (ret == -ENODEV)
		return fail(EXIT_FAILED, "%s is on a mount that " MOUNT_TABLE " does not list",
			    path);
	return ret ? fail_errno(ret, "%s", path) : EXIT_OK;
}

void volumes_free(struct volumes *volumes)
{
	free(volumes->items);
	volumes->items = NULL;
	volumes->count = 0;
}
