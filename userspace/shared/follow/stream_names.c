// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <errno.h>
#include <glob.h>
#include <inttypes.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <stdio.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>

#include "shared/block/setup.h"
#include "shared/util/scoped.h"
#include "shared/follow/stream_names.h"

#define ROOTS_DIRECTORY RUNTIME_DIRECTORY "/streams"

/* Another user than root has only the directory of a login to publish in. */
static char *directory_of(uid_t user, bool is_by_root)
{
	return is_by_root ? alloc_printf(ROOTS_DIRECTORY "/%u", user) :
			    alloc_printf("/run/user/%u/steady-streams", user);
}

static char *link_of(uint64_t id, uid_t user, bool is_by_root)
{
	auto_free char *directory = directory_of(user, is_by_root);

	return alloc_printf("%s/%" PRIu64, directory, id);
}

/* The service has no right to give a directory away. */
static void let_search(const char *directory, uid_t user)
{
	const struct {
		struct posix_acl_xattr_header header;
		struct posix_acl_xattr_entry entries[5];
	} list = {
		{ htole32(POSIX_ACL_XATTR_VERSION) },
		{
			{ htole16(ACL_USER_OBJ), htole16(ACL_READ | ACL_WRITE | ACL_EXECUTE), 0 },
			{ htole16(ACL_USER), htole16(ACL_EXECUTE), htole32(user) },
			{ htole16(ACL_GROUP_OBJ), 0, 0 },
			{ htole16(ACL_MASK), htole16(ACL_EXECUTE), 0 },
			{ htole16(ACL_OTHER), 0, 0 },
		},
	};

	setxattr(directory, "system.posix_acl_access", &list, sizeof(list), 0);
}

/* A name is a convenience, so no failure is told. */
void stream_name_publish(uint64_t id, uid_t user, const char *file)
{
	const bool is_root = !geteuid();
	auto_free char *directory = directory_of(user, is_root);
	auto_free char *link = link_of(id, user, is_root);
	auto_free char *draft = alloc_printf("%s.new", link);

	if (is_root)
		make_parents(directory);
	if (!mkdir(directory, 0700) && is_root && user)
		let_search(directory, user);
	unlink(draft);
	if (!symlink(file, draft) && rename(draft, link))
		unlink(draft);
}

void stream_name_withdraw(uint64_t id, uid_t user)
{
	auto_free char *link = link_of(id, user, !geteuid());

	unlink(link);
}

void stream_names_prune(void)
{
	glob_t links;
	uint64_t id;

	if (glob(ROOTS_DIRECTORY "/*/*", GLOB_NOSORT, NULL, &links))
		return;
	for (size_t i = 0; i < links.gl_pathc; i++)
		if (disk_parse_count(basename(links.gl_pathv[i]), &id) && !stream_is_running(id))
			unlink(links.gl_pathv[i]);
	globfree(&links);
}

static bool read_link(const struct steady_stream_info *info, bool is_by_root, char name[PATH_MAX])
{
	auto_free char *link = link_of(info->first_id ?: info->id, info->uid, is_by_root);
	const ssize_t length = readlink(link, name, PATH_MAX - 1);

	name[MAX(length, 0)] = '\0';
	return length > 0;
}

int stream_name_find(const struct steady_stream_info *info, char name[PATH_MAX])
{
	const struct file_id id = { makedev(info->fs_major, info->fs_minor), info->inode };

	if (info->kind & STEADY_STREAM_VIEWING &&
	    (read_link(info, true, name) || read_link(info, false, name)))
		return 0;
	return proc_find_name(info->pid, info->fd, id, name);
}
