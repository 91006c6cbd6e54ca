/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the layers above may ask of files, their pages and their owners.
 */
#ifndef STEADY_VFS_API_H
#define STEADY_VFS_API_H

#include <linux/fs.h>
#include <linux/xarray.h>

#include "core/stream_parts.h"
#include "model/range_map.h"

/* ---- file.c ---- */

/* What the layers above need to know of an open file. All of these are for any context. */

/* Its page cache. That is only to be compared. */
static inline const struct address_space *steady_file_mapping(const struct file *file)
{
	return file->f_mapping;
}

static inline struct super_block *steady_file_sb(const struct file *file)
{
	return file_inode(file)->i_sb;
}

static inline struct block_device *steady_sb_device(const struct super_block *sb)
{
	return sb->s_bdev;
}

static inline u64 steady_file_size(const struct file *file)
{
	return i_size_read(file_inode(file));
}

bool steady_is_ext4(const struct super_block *sb);
bool steady_is_xfs(const struct super_block *sb);

/* The block device that @file is open on, or NULL if it is no such file. */
struct block_device *steady_file_as_device(const struct file *file);

/* Whether its file system is frozen, or being frozen. */
bool steady_file_is_frozen(const struct file *file);

/* Whether its writes wait for the disk. */
bool steady_file_is_sync(const struct file *file);

/* Whether any process has mapped it. */
bool steady_file_is_mapped(const struct file *file);

/* Whether somebody waits for its inode's lock, and whether @task has that. Both are only hints. */
bool steady_file_lock_is_wanted(const struct file *file);
bool steady_file_is_locked_by(const struct file *file, const struct task_struct *task);

/**
 * struct steady_read_mark - what an open file's read-ahead state says of its reader
 * @call_end: where its last read(), pread() or sendfile() ended, or negative
 * @ahead_start: changes when the reader drives the kernel's read-ahead
 * @behind: an offset that the reader has then passed
 */
struct steady_read_mark {
	loff_t call_end;
	pgoff_t ahead_start;
	u64 behind;
};

struct steady_read_mark steady_file_read_mark(const struct file *file);

/**
 * struct steady_read_setup - what has been changed in an open file for a read stream
 * @file: that file
 * @saved_ra_pages: its own read-ahead, if that was lowered, or 0
 * @took_atime: O_NOATIME was set by us
 * @atime_work: updates the access time once; to be flushed before @file is put
 */
struct steady_read_setup {
	struct file *file;
	unsigned int saved_ra_pages;
	bool took_atime;
	struct work_struct atime_work;
};

/* These are for process context. */
void steady_read_setup_init(struct steady_read_setup *setup);
void steady_read_setup_apply(struct steady_read_setup *setup, struct file *file);

/* Has the access time updated once, if it has been left to us. */
void steady_read_setup_touch(struct steady_read_setup *setup);

/* Puts the file back as it was, or leaves that to @heir, which has found it set up. */
void steady_read_setup_undo(struct steady_read_setup *setup, struct steady_read_setup *heir);

/* ---- stream_file.c ---- */

/**
 * struct steady_file_part - a disk that a file is on, or may grow onto
 * @disk: its number
 * @layout: where the file lies there
 */
struct steady_file_part {
	dev_t disk;
	struct steady_layout layout;
};

/**
 * struct steady_stream_file - a file that a program has named for a stream
 * @shown: the open file that the program has; holds a reference
 * @file: the same, or the one that overlayfs keeps under it
 * @fd: its number in the program
 * @inode: as in stat()
 * @device: likewise
 * @writes: the direction that its open mode and the flags give
 * @direct: it is open with O_DIRECT
 * @bursts: its stream reads in bursts
 * @position: where the program will start
 * @ranges: the runs that it will read; freed with the target
 * @stack: under its file system; holds a reference
 * @stack_flags: the STEADY_STACK_* bits of that, and of the file's own encryption
 * @parts: set by steady_stream_file_map()
 * @nr_parts: how many
 */
struct steady_stream_file {
	struct file *shown;
	struct file *file;
	int fd;
	u64 inode;
	dev_t device;
	bool writes;
	bool direct;
	bool bursts;
	u64 position;
	struct steady_range_map ranges;
	struct steady_stack *stack;
	u32 stack_flags;
	struct steady_file_part *parts;
	u32 nr_parts;
};

/* Takes the regular file @fd, with the STEADY_RESERVE_* @flags. Close @target if this succeeds. */
int steady_stream_file_open(struct steady_stream_file *target, int fd, u32 flags, u64 offset);

/* Where the program last read; failing that, the file's position. */
u64 steady_stream_file_locate(const struct steady_stream_file *target);

/* Gives it the numbers that stat() shows, which overlayfs makes up. */
void steady_stream_file_identify(struct steady_stream_file *target);

bool steady_stream_file_is_readable(const struct steady_stream_file *target);

/* The file's part on @disk, or NULL. */
struct steady_file_part *steady_stream_file_part(const struct steady_stream_file *target,
						 dev_t disk);

/* ---- owner.c ---- */

/* Fills in the process @owner_pid, or the caller for 0. Put @owner even after a failure. */
int steady_owner_init(struct steady_owner *owner, pid_t owner_pid);
void steady_owner_copy(struct steady_owner *to, const struct steady_owner *from);
void steady_owner_put(struct steady_owner *owner);

/* Lets go of the cgroup alone. A stream keeps the pid until it is freed. */
void steady_owner_put_memcg(struct steady_owner *owner);

/* Gives @target the number that it has in a named owner. -ESRCH, and -1, if it has none. */
int steady_owner_find(const struct steady_owner *owner, struct steady_stream_file *target);

void steady_owner_set_file(struct steady_owner *owner, const struct steady_stream_file *target);

/* ---- extents.c ---- */

/**
 * struct steady_extents - where a file lies on its file system's whole device
 * @fragments: by rising position; for kvfree()
 * @count: how many there are
 * @growing: it may gain data
 */
struct steady_extents {
	struct steady_fragment *fragments;
	u32 count;
	bool growing;
};

/* Whether we can read @file ahead, and its data lies on its file system's device. */
bool steady_extents_supported(struct file *file);

/* -EFBIG if @file has too many fragments. */
int steady_extents_map(struct file *file, struct steady_extents *extents);

/* ---- file_ref.c ---- */

/**
 * struct steady_file_ref - a stream's reference to an open file
 * @node: in the table of all references
 * @file: NULL if it is not in use
 * @is_hidden: the program knows nothing of it
 */
struct steady_file_ref {
	struct hlist_node node;
	struct file *file;
	bool is_hidden;
};

/**
 * struct steady_file_refs - all of a stream's
 * @files: the file that it has, and the one that it has left, in either order
 * @are_hidden: the stream is tied, so its program knows of neither
 */
struct steady_file_refs {
	struct steady_file_ref files[2];
	bool are_hidden;
};

/* Takes a reference to @file, and returns that. The file before it counts as left. */
struct file *steady_file_ref_get(struct steady_file_refs *refs, struct file *file);

/* Forgets that the reference is the stream's. The caller puts it next. */
void steady_file_ref_disown(struct steady_file_refs *refs, struct file *file);

/* The stream has been tied to its file. */
void steady_file_refs_hide(struct steady_file_refs *refs);

/* Whether any stream refers to @file. */
bool steady_file_ref_exists(const struct file *file);

/* Whether anyone has ever locked the file since it came into memory. */
bool steady_file_ref_may_keep_locks(struct file *file);

/*
 * Releases the locks of @file if, once @closing references are put, only those of
 * tied streams and of streams that have left it remain.
 */
void steady_file_ref_release_locks(struct file *file, unsigned int closing);

/* ---- bio.c ---- */

/**
 * struct steady_range - the part of a file that a request reads
 * @mapping: only to be compared; NULL if it is not a read into the page cache
 * @start: its first byte
 * @end: the byte after its last
 */
struct steady_range {
	const struct address_space *mapping;
	u64 start;
	u64 end;
};

struct steady_range steady_rq_range(struct request *rq);

/* Whether @bio writes pages of the page cache back. */
bool steady_bio_is_writeback(struct bio *bio);

/* The rest that take a bio need it to have data. */

/* The page cache that @bio writes back, or NULL. It is only to be compared. */
const struct address_space *steady_bio_written_mapping(struct bio *bio);

/* Whether it writes from the kernel's own memory, as XFS does its metadata. */
bool steady_bio_has_kernel_pages(struct bio *bio);

/* The device whose cache it writes from, as ext4 does its metadata; or NULL. Needs RCU. */
struct block_device *steady_bio_device_cache(struct bio *bio);

/* Whether IO of @opf from the current task is a journal's, or something a journal waits for. */
bool steady_io_is_journal(blk_opf_t opf);

/* Whether the current task is inside a transaction, and would hold a commit up by sleeping. */
static inline bool steady_in_transaction(void)
{
	return current->journal_info;
}

/* ---- folio.c ---- */

/* Finds about the last offset from @start to @end that a process has mapped in. For any context. */
bool steady_mapped_last(struct file *file, u64 start, u64 end, u64 *offset);

/* If the folio at @offset is being read, where it ends; otherwise 0. For any context. */
u64 steady_pending_read_end(struct file *file, u64 offset);

/* ---- buffer.c ---- */

/**
 * struct steady_buffer - the folios that a stream holds
 * @mutex: for @folios and @bytes; the rest belongs to the worker
 * @folios: by the index of their first page, counted through all of its sources
 * @bytes: their size; may be read by anyone
 * @unchecked: the reads of those before this index have ended; likewise
 * @retried: those before this index have been read a second time
 * @has_borrowed: it may count on folios that it does not hold
 * @had_error: the read that is being repeated failed after it was sent, perhaps at a bad sector
 * @total: a count that is shared with other buffers
 * @memcg: is charged for them
 */
struct steady_buffer {
	struct mutex mutex; /* see above */
	struct xarray folios;
	unsigned long bytes;
	pgoff_t unchecked;
	pgoff_t retried;
	bool has_borrowed;
	bool had_error;
	atomic_long_t *total;
	struct mem_cgroup *memcg;
};

/**
 * struct steady_source - a file that a buffer is filled from
 * @file: the open file
 * @base: the buffer's offset of its first byte; a multiple of the page size
 * @end: that of the end of its data, as far as there is a limit
 * @next: that of the next file, or U64_MAX
 */
struct steady_source {
	struct file *file;
	u64 base;
	u64 end;
	u64 next;
};

/* @memcg must outlive the folios. */
void steady_buffer_init(struct steady_buffer *buffer, atomic_long_t *total,
			struct mem_cgroup *memcg);

/*
 * Starts reading @source from @start to @end and holds the folios, without waiting
 * for the disk. Returns @end, or the offset at which there was no memory. The range
 * lies within the file. @large folios take far less CPU time, where they can be had.
 */
u64 steady_buffer_fill(struct steady_buffer *buffer, const struct steady_source *source, u64 start,
		       u64 end, bool large);

/* The offset of the first folio whose read has failed and is worth another try, or U64_MAX. */
u64 steady_buffer_check(struct steady_buffer *buffer);

/* That of the first from @start to @end that is gone, likewise. Notes any that is borrowed. */
u64 steady_buffer_find_lost(struct steady_buffer *buffer, const struct steady_source *source,
			    u64 start, u64 end);

/*
 * Lets go of the folios that lie outside @start to @end, and of one that reaches less
 * than a buffer's edge past @start. They stay cached.
 */
void steady_buffer_trim(struct steady_buffer *buffer, u64 start, u64 end);

/* Lets go of those that lie wholly within @start to @end. */
void steady_buffer_drop(struct steady_buffer *buffer, u64 start, u64 end);

/* Lets go of those from @end on, unless the worker is at work on the buffer. For any thread. */
void steady_buffer_try_cut(struct steady_buffer *buffer, u64 end);

/* ---- writeback.c ---- */

/**
 * struct steady_file_stamp - what shows that a file has been written to
 * @mtime: its modification time
 * @size: its size
 */
struct steady_file_stamp {
	struct timespec64 mtime;
	u64 size;
};

/* These are for any context. */

struct steady_file_stamp steady_file_stamp(const struct file *file);
bool steady_file_is_dirty(const struct file *file);

/* Whether it has direct IO under way, and a second writer whose IO that may be. */
bool steady_file_has_other_direct_io(const struct file *file);

/* Whether the flusher is at work on it. */
bool steady_file_is_being_flushed(const struct file *file);

/* Whether its data reaches the disk in encrypted pages that name no file. */
bool steady_file_is_written_from_copies(const struct file *file);

/* Keeps its new folios small from now on, since each turn may write the last one again. */
void steady_file_limit_folios(struct file *file);

/* How much one store through a mapping can dirty, if that is more than a page; otherwise 0. */
u64 steady_file_mapped_write_bytes(const struct file *file);

/* The rest may sleep. */

/* Starts writing the file back up to the byte @last, and waits for that. */
void steady_write_behind(struct file *file, loff_t last);
void steady_write_wait(struct file *file, loff_t last);

/* Does both, for all of it. */
void steady_write_all(struct file *file);

/* Whether any writeback has failed since the first of these was called. */
errseq_t steady_write_errors(struct file *file);
bool steady_write_has_failed(struct file *file, errseq_t since);

/* Commits the file system's journal, flushes the disk's cache, and waits for both. */
int steady_commit_now(struct super_block *sb);

/*
 * Keeps a device to @percent of all dirty pages. Returns what the second call undoes that with,
 * which is NULL if @percent is 0 or an administrator has set a limit.
 */
struct backing_dev_info *steady_dirty_limit(struct backing_dev_info *bdi, u32 percent);
void steady_dirty_unlimit(struct backing_dev_info *bdi);

/* ---- times.c ---- */

/**
 * struct steady_nocmtime - a call during which an open file sets no times; lives on its stack
 * @node: in the table of all such calls
 * @file: NULL if the program has opened it that way itself
 */
struct steady_nocmtime {
	struct hlist_node node;
	struct file *file;
};

/* Between these, the file system does not set times for a change through @file. They may nest. */
void steady_nocmtime_begin(struct steady_nocmtime *call, struct file *file);
void steady_nocmtime_end(struct steady_nocmtime *call);

/* Sets the times that @call is spared, in memory only. Waits for no IO. */
void steady_times_set(const struct steady_nocmtime *call);

/* Hands the file's times to the journal, whatever they are by now. False if that is frozen. */
bool steady_times_log(struct file *file);

/* ---- lockless.c ---- */

/*
 * A buffered stream takes @file, and the last such stream gives it back: the open file for reading,
 * or its inode if it @writes. Both need steady_admission_mutex.
 */
void steady_lockless_begin(struct file *file, bool writes);
void steady_lockless_end(struct file *file, bool writes);

void steady_lockless_exit(void);

/* ---- hook.c ---- */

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

/* ---- reclaim.c ---- */

void steady_reclaim_init(void);
void steady_reclaim_exit(void);

#endif
