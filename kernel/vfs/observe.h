/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_OBSERVE_H
#define STEADY_VFS_OBSERVE_H

#include "vfs/api.h"

struct steady_viewing;

/**
 * struct steady_file_key - tells one file from all others, and keeps none in memory
 * @mapping: its page cache; only to be compared
 * @inode: as in stat()
 * @device: likewise
 * @generation: tells it from a file that had its number before
 */
struct steady_file_key {
	const struct address_space *mapping;
	u64 inode;
	dev_t device;
	u32 generation;
};

struct steady_file_key steady_file_key(const struct file *file);

static inline bool steady_file_key_eq(const struct steady_file_key *one,
				      const struct steady_file_key *other)
{
	return one->mapping == other->mapping && one->inode == other->inode &&
	       one->device == other->device && one->generation == other->generation;
}

/* The user who has opened @file. A server's threads change theirs as they go. */
kuid_t steady_file_opener(const struct file *file);

/* The path of @file within its file system, for kfree(); or NULL. Waits for nothing. */
char *steady_file_name(const struct file *file);

/**
 * struct steady_open - an open file whose reads are observed; under steady_observe_lock
 * @node: in the table of them all
 * @file: holds no reference, and leaves the table as it is released
 * @own: the operations that it had before
 * @setup: what has been changed in it while it reads for a stream
 * @viewing: that of its last read, or NULL; for the observer
 */
struct steady_open {
	struct hlist_node node;
	struct file *file;
	const struct file_operations *own;
	struct steady_read_setup setup;
	struct steady_viewing *viewing;
};

/**
 * struct steady_read - a buffered read(), sendfile() or splice() of an observed file
 * @file: the open file
 * @start: where it reads
 * @bytes: how many it asks for
 * @iocb: as the file system is to get it, or NULL for a splice
 * @iter: likewise
 * @offset: as the file system is to get it for a splice
 * @pipe: likewise
 * @flags: likewise
 */
struct steady_read {
	struct file *file;
	u64 start;
	u64 bytes;
	struct kiocb *iocb;
	struct iov_iter *iter;
	loff_t *offset;
	struct pipe_inode_info *pipe;
	unsigned int flags;
};

/**
 * struct steady_observer - what is done with the reads
 * @read: makes the call with steady_read_run()
 * @leave: an open file is observed no more; under steady_observe_lock
 * @stop: none is; likewise
 */
struct steady_observer {
	ssize_t (*read)(const struct steady_read *read);
	void (*leave)(struct steady_open *open);
	void (*stop)(void);
};

/* Only for process context, and never under a disk's lock. */
extern spinlock_t steady_observe_lock;

/* These need that lock. */
struct steady_open *steady_open_find(const struct file *file);

/* Sets @open up as a stream's own file would be, or puts it back. */
void steady_open_set_streamed(struct steady_open *open, bool streamed);

/* Starts reading so many @bytes from where @read does, unless that may not wait. */
void steady_read_fetch(const struct steady_read *read, u64 bytes);

/* Passes a call to the file system. One that is @streamed does not wait for the inode's lock. */
ssize_t steady_read_run(const struct steady_read *read, bool streamed);

/* Observing goes on from the first of these to the last. There is only one observer. */
int steady_observe_get(const struct steady_observer *observer);
void steady_observe_put(void);

/* Adds a file system. Needs one of those references. */
int steady_observe_fs(struct super_block *sb);

/* Gives @file its own operations back. It stays so for as long as a stream refers to it. */
void steady_observe_leave(struct file *file);

/* The STEADY_LOCATED_WATCHED and _VIEWED bits of @file. */
u32 steady_observe_locate(struct file *file);

void steady_observe_exit(void);

/* ---- fs_marks.c, for observe.c; the caller lets one run at a time ---- */

/* @notice is called when a file of a marked file system has been opened or read. */
int steady_marks_start(void (*notice)(struct file *file));
int steady_marks_add(struct super_block *sb);
bool steady_marks_have(const struct super_block *sb);

/* Returns when no call of @notice is under way. */
void steady_marks_stop(void);

#endif
