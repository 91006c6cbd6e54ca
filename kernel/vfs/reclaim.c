// SPDX-License-Identifier: GPL-2.0
/*
 * Freeing the space that no stream has charge of any more.
 *
 * A power cut leaves such space, and so does a stream that ends while its file system
 * is frozen. Nothing tells a module of a mount, a thaw or a key that has been added, so
 * we look at each file system's list from time to time. That is in memory, and nearly
 * always empty. We keep no reference between looks, and so hold up no unmount.
 */
#include <linux/file.h>
#include <linux/fs_context.h>
#include <linux/kobject.h>
#include <linux/module.h>
#include <linux/mount.h>

#include "compat/vfs.h"
#include "vfs/api.h"
#include "vfs/intent.h"
#include "vfs/volume.h"

#define LOOK_JIFFIES	(2 * HZ)

static void steady_reclaim_look(struct work_struct *work);

static DECLARE_DELAYED_WORK(look, steady_reclaim_look);

/* Through a mount of our own, since the file system's may all be out of sight or read-only. */
static struct file *steady_reclaim_open(struct dentry *dentry)
{
	struct fs_context *context = fs_context_for_mount(dentry->d_sb->s_type, 0);
	struct path path = { .dentry = dentry };
	struct file *file;

	if (IS_ERR(context))
		return ERR_CAST(context);

	context->root = dentry;
	path.mnt = vfs_create_mount(context);
	context->root = NULL;
	put_fs_context(context);
	if (IS_ERR(path.mnt))
		return ERR_CAST(path.mnt);

	file = steady_open_unwatched(&path, O_WRONLY | O_LARGEFILE | O_NONBLOCK);
	mntput(path.mnt);
	return file;
}

/* Returns 0 if nothing of ours is left in the file. */
static int steady_reclaim_free(struct steady_volume *volume, struct dentry *dentry)
{
	struct inode *inode = d_inode(dentry);
	struct steady_prealloc prealloc;
	struct file *file = NULL;
	int err;

	/* fs-verity has since put its tree where our blocks were. */
	if (!S_ISREG(inode->i_mode) || IS_VERITY(inode))
		return 0;

	err = steady_intent_read(volume, dentry, &prealloc) ?:
	      steady_prealloc_update(&prealloc, dentry, true);
	if (err)
		return err == -ENODATA ? 0 : err;

	if (steady_prealloc_has_foreign(&prealloc, inode))
		file = steady_reclaim_open(dentry);
	if (IS_ERR(file))
		return PTR_ERR(file);

	err = steady_prealloc_free(&prealloc, dentry, file);
	if (file)
		fput(file);
	return err;
}

static void steady_reclaim_file(struct super_block *sb, struct steady_fid fid)
{
	struct steady_grant grant;
	struct dentry *dentry;

	if (steady_volume_join(&grant, sb, fid.ino, (struct steady_holder) { }))
		return;

	dentry = steady_fid_find(sb, fid);
	if (dentry == ERR_PTR(-ESTALE)) {
		steady_intent_erase(grant.volume, fid, NULL);
	} else if (!IS_ERR(dentry)) {
		if (!steady_reclaim_free(grant.volume, dentry))
			steady_intent_erase(grant.volume, fid, dentry);
		dput(dentry);
	}
	steady_volume_leave(&grant);
}

static void steady_reclaim_super(struct super_block *sb, void *unused)
{
	if (sb_rdonly(sb) || !sb_start_write_trylock(sb))
		return;

	steady_intents_visit(sb, steady_reclaim_file);
	sb_end_write(sb);
}

static void steady_reclaim_type(const char *name)
{
	struct kernfs_node *loaded = sysfs_get_dirent(fs_kobj->sd, name);
	struct file_system_type *type;

	/* Asking for the type would load its module. */
	if (!loaded)
		return;
	sysfs_put(loaded);

	type = get_fs_type(name);
	if (type) {
		iterate_supers_type(type, steady_reclaim_super, NULL);
		module_put(type->owner);
	}
}

static void steady_reclaim_look(struct work_struct *work)
{
	steady_reclaim_type("ext4");
	steady_reclaim_type("xfs");
	queue_delayed_work(system_freezable_wq, &look, round_jiffies_relative(LOOK_JIFFIES));
}

void __init steady_reclaim_init(void)
{
	queue_delayed_work(system_freezable_wq, &look, 0);
}

void steady_reclaim_exit(void)
{
	cancel_delayed_work_sync(&look);
}
