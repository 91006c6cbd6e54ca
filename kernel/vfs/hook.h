/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_HOOK_H
#define STEADY_VFS_HOOK_H

#include <linux/fs.h>

/**
 * struct steady_transfer - a read() or write() on a hooked file
 * @file: the open file
 * @iocb: as the file system is to get it
 * @iter: as the file system is to get it
 * @writes: its direction
 * @start: the offset of its IO
 * @bytes: how many it asks for
 * @size: the file's, when it began
 */
struct steady_transfer {
	struct file *file;
	struct kiocb *iocb;
	struct iov_iter *iter;
	bool writes;
	u64 start;
	u64 bytes;
	u64 size;
};

struct steady_hook;

/**
 * struct steady_hook_ops - what the owner of a hook does with the calls on its file
 * @get: keeps the hook from being freed; called under a spinlock
 * @put: undoes that
 * @transfer: makes the call with steady_transfer_run()
 * @fsync: makes the call with steady_fsync_run()
 * @fallocate: makes the call through steady_unhooked()
 */
struct steady_hook_ops {
	void (*get)(struct steady_hook *hook);
	void (*put)(struct steady_hook *hook);
	ssize_t (*transfer)(struct steady_hook *hook, const struct steady_transfer *transfer);
	int (*fsync)(struct steady_hook *hook, struct file *file, loff_t start, loff_t end,
		     int datasync);
	long (*fallocate)(struct steady_hook *hook, struct file *file, int mode, loff_t offset,
			  loff_t length);
};

/**
 * struct steady_hook - what leads from an open file to its stream
 * @node: in the table of all hooks
 * @file: the open file
 * @ops: of its owner
 */
struct steady_hook {
	struct hlist_node node;
	struct file *file;
	const struct steady_hook_ops *ops;
};

/*
 * Passes a call to the file system. A write of a stream is @reserved, and does not wait for the
 * journal to set its times. One that is @excused is not throttled for dirty pages either.
 */
ssize_t steady_transfer_run(const struct steady_transfer *transfer, bool reserved, bool excused);
int steady_fsync_run(struct file *file, loff_t start, loff_t end, int datasync);

/* Readies @file to be hooked. May allocate, and changes nothing in the file. */
int steady_hook_prepare(struct file *file);

/* Hooks a file that has no stream of its own here, if memory allows. */
void steady_hook_attach(struct file *file);

/* The file system's own operations for @file. */
const struct file_operations *steady_unhooked(struct file *file);

/* The next three need steady_admission_mutex. */
bool steady_hook_exists(struct file *file);

/* From now on, the calls on @file pass through @hook. */
void steady_hook_open(struct steady_hook *hook, struct file *file);
void steady_hook_close(struct steady_hook *hook);

void steady_hooks_exit(void);

#endif
