// SPDX-License-Identifier: GPL-2.0
/*
 * The tap: steady's place in the calls on a file that is written, or used with
 * O_DIRECT.
 *
 * These things cannot be done from the elevator:
 *
 *  - balance_dirty_pages() puts a recorder to sleep for what a bulk writer has
 *    dirtied, on any disk. Only the writing task itself can be excused from it.
 *  - A direct request names neither its file nor its program.
 *  - An fsync() must not wait for the next cycle.
 *  - A call must not fail for want of space that we hold, and what the program
 *    preallocates must not be taken for ours.
 *  - The program's last close() must release its locks.
 *
 * So that one open file gets a copy of its file_operations in which a few entries
 * are ours. Each notes what it needs and calls the file system's own, with the
 * same arguments and the same result.
 *
 * A task may be in one of them at any time, so the copy stays with the file, and
 * the module stays loaded, until the file is closed. Without a stream the entries
 * only pass the call on.
 */
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "core/disk.h"
#include "core/stream.h"
#include "vfs/times.h"

/* More pages than one write can dirty. */
#define EXCUSED_PAGES	(INT_MAX / 2)

/**
 * struct steady_operations - a file system's file_operations, and our copy
 * @node: in all_operations; there is one for each file system that was ever tapped
 * @theirs: by value, since the file system's module may come and go
 * @ours: for files to point to
 */
struct steady_operations {
	struct list_head node;
	struct file_operations theirs;
	struct file_operations ours;
};

static LIST_HEAD(all_operations);

static DEFINE_HASHTABLE(taps, 8);
static DEFINE_SPINLOCK(taps_lock);

static const struct file_operations *steady_theirs(struct file *file)
{
	return &container_of(file->f_op, struct steady_operations, ours)->theirs;
}

/* The stream of @file with a new reference, or NULL. */
static struct steady_stream *steady_tap_find(struct file *file)
{
	struct steady_stream *stream;

	spin_lock(&taps_lock);
	hash_for_each_possible(taps, stream, tap.node, (unsigned long)file) {
		if (stream->tap.file == file) {
			steady_stream_get(stream);
			break;
		}
	}
	spin_unlock(&taps_lock);
	return stream;
}

/**
 * struct steady_call - one call on a tapped file
 * @actor: its stream is NULL if the file has none
 * @file: the open file
 * @syncs: it waits for the file's writeback
 * @start: the offset of its IO
 * @size: the file's, when it began
 * @paid: the bytes of that which are within the stream's rate
 * @excused: it is not subject to dirty-page throttling
 */
struct steady_call {
	struct steady_actor actor;
	struct file *file;
	bool syncs;
	u64 start;
	u64 size;
	u64 paid;
	bool excused;
};

static bool steady_call_counts(const struct steady_call *call, const struct steady_stream *stream)
{
	return stream->admitted && stream->file == call->file;
}

/* Takes over the reference to @stream. */
static void steady_call_begin(struct steady_call *call, struct steady_stream *stream, u64 bytes)
{
	struct steady_disk *disk = stream->disk;
	bool counts;
	u64 now;

	spin_lock_irq(&disk->lock);
	counts = steady_call_counts(call, stream);
	if (counts) {
		now = ktime_get_ns();
		steady_actor_enter(&call->actor, stream, STEADY_LANE_EXTRA);
		call->paid = steady_meter_take(stream, bytes, now);
		call->excused = stream->demand.writes && call->paid == bytes &&
				steady_writer_backlog(stream) <= 2 * stream->meter.depth;
		stream->writer.waiters += call->syncs;
		if (call->syncs)
			steady_turn_press(stream, now);
	}
	spin_unlock_irq(&disk->lock);

	if (counts)
		steady_legs_expect(stream, call->paid, call->syncs);
	else
		steady_stream_put(stream);
}

static void steady_call_end(struct steady_call *call, u64 done)
{
	struct steady_stream *stream = call->actor.stream;

	if (!stream)
		return;

	spin_lock_irq(&stream->disk->lock);
	steady_actor_leave(&call->actor);
	stream->writer.waiters -= call->syncs;
	steady_meter_settle(stream, call->paid, done);
	if (done && steady_call_counts(call, stream)) {
		if (stream->demand.writes)
			steady_writer_note(stream, call->start, done, call->size, ktime_get_ns());
		else
			stream->position = call->start + done;
	}
	spin_unlock_irq(&stream->disk->lock);
	steady_stream_put(stream);
}

static bool steady_is_out_of_space(long err)
{
	return err == -ENOSPC || err == -EDQUOT;
}

/* The file system's write, and once more if streams have given back the space that it lacked. */
static ssize_t steady_write_with_recall(struct kiocb *iocb, struct iov_iter *from)
{
	struct file *file = iocb->ki_filp;
	bool direct = iocb->ki_flags & IOCB_DIRECT;
	size_t bytes = iov_iter_count(from), done;
	struct iov_iter start = *from;
	struct steady_volume *volume;
	ssize_t ret;

	/* A buffered write stops short where the space ends. */
	ret = steady_theirs(file)->write_iter(iocb, from);
	if (!steady_is_out_of_space(ret) && (direct || ret <= 0 || ret == bytes))
		return ret;

	done = max_t(ssize_t, ret, 0);
	volume = steady_volume_recall(file, direct ? bytes : 0);
	if (!volume)
		return ret;

	*from = start;
	iov_iter_advance(from, done);
	ret = steady_theirs(file)->write_iter(iocb, from);
	steady_volume_end_recall(volume);
	return done ? done + max_t(ssize_t, ret, 0) : ret;
}

static ssize_t steady_call_write(struct steady_call *call, struct kiocb *iocb, struct iov_iter *from)
{
	struct steady_nocmtime nocmtime;
	ssize_t ret;

	if (!call->actor.stream)
		return steady_write_with_recall(iocb, from);

	/* An O_SYNC write needs its times first. A truncation that it waits for puts older ones back. */
	steady_nocmtime_begin(&nocmtime, call->file);
	steady_times_set(&nocmtime);
	ret = steady_write_with_recall(iocb, from);
	steady_times_set(&nocmtime);
	steady_nocmtime_end(&nocmtime);
	return ret;
}

static ssize_t steady_tap_transfer(struct kiocb *iocb, struct iov_iter *iter, bool write)
{
	struct steady_call call = { .file = iocb->ki_filp, .start = iocb->ki_pos };
	struct steady_stream *stream = steady_tap_find(call.file);
	size_t bytes = iov_iter_count(iter);
	int dirtied = current->nr_dirtied;
	ssize_t ret;

	call.size = i_size_read(file_inode(call.file));
	if (write && (iocb->ki_flags & IOCB_APPEND))
		call.start = call.size;

	if (stream && bytes && stream->demand.writes == write)
		steady_call_begin(&call, stream, bytes);
	else if (stream)
		steady_stream_put(stream);

	/*
	 * A task is throttled when the pages that it has dirtied pass a count.
	 * These are paid for, and their number is bounded by the stream's memory.
	 */
	if (call.excused)
		current->nr_dirtied = -EXCUSED_PAGES;
	ret = write ? steady_call_write(&call, iocb, iter) :
		      steady_theirs(call.file)->read_iter(iocb, iter);
	if (call.excused)
		current->nr_dirtied = dirtied;

	/* A queued iocb may be gone by now. */
	steady_call_end(&call, ret == -EIOCBQUEUED ? bytes : max_t(ssize_t, ret, 0));
	return ret;
}

static ssize_t steady_tap_read_iter(struct kiocb *iocb, struct iov_iter *to)
{
	return steady_tap_transfer(iocb, to, false);
}

static ssize_t steady_tap_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	return steady_tap_transfer(iocb, from, true);
}

static int steady_tap_fsync(struct file *file, loff_t start, loff_t end, int datasync)
{
	struct steady_stream *stream = steady_tap_find(file);
	struct steady_call call = { .file = file, .syncs = true };
	int err;

	if (stream)
		steady_call_begin(&call, stream, 0);
	if (call.actor.stream && !datasync)
		steady_writer_log_times(stream, file);

	err = steady_theirs(file)->fsync(file, start, end, datasync);
	steady_call_end(&call, 0);
	return err;
}

static long steady_fallocate(struct file *file, int mode, loff_t offset, loff_t length)
{
	struct steady_stream *stream = steady_tap_find(file);
	long err;

	if (!stream)
		return steady_theirs(file)->fallocate(file, mode, offset, length);

	err = steady_space_fallocate(steady_writer_space(stream), file, mode, offset, length);
	steady_stream_put(stream);
	return err;
}

static long steady_tap_fallocate(struct file *file, int mode, loff_t offset, loff_t length)
{
	long err = steady_fallocate(file, mode, offset, length);
	struct steady_volume *volume;

	volume = steady_is_out_of_space(err) ? steady_volume_recall(file, length) : NULL;
	if (volume) {
		err = steady_fallocate(file, mode, offset, length);
		steady_volume_end_recall(volume);
	}
	return err;
}

static int steady_tap_flush(struct file *file, fl_owner_t owner)
{
	const struct file_operations *theirs = steady_theirs(file);
	int err = theirs->flush ? theirs->flush(file, owner) : 0;

	steady_hold_release_locks(file, 1);
	return err;
}

static bool steady_is_tapped(struct file *file)
{
	return READ_ONCE(file->f_op)->write_iter == steady_tap_write_iter;
}

const struct file_operations *steady_untapped(struct file *file)
{
	return steady_is_tapped(file) ? steady_theirs(file) : file->f_op;
}

static struct steady_operations *steady_operations_for(struct file *file)
{
	struct steady_operations *operations;

	lockdep_assert_held(&steady_admission_mutex);

	list_for_each_entry(operations, &all_operations, node) {
		if (file->f_op == &operations->ours ||
		    !memcmp(file->f_op, &operations->theirs, sizeof(*file->f_op)))
			return operations;
	}
	return NULL;
}

/* Those that were prepared for @file, if lockless.c has since changed how it reads. */
static struct steady_operations *steady_operations_like(struct file *file)
{
	struct steady_operations *operations;

	list_for_each_entry(operations, &all_operations, node) {
		if (operations->theirs.write_iter == file->f_op->write_iter)
			return operations;
	}
	return NULL;
}

static void steady_operations_add(struct steady_operations *new, struct file *file)
{
	memcpy(&new->theirs, file->f_op, sizeof(new->theirs));
	new->ours = new->theirs;
	new->ours.owner = THIS_MODULE;
	new->ours.read_iter = steady_tap_read_iter;
	new->ours.write_iter = steady_tap_write_iter;
	new->ours.fsync = steady_tap_fsync;
	new->ours.fallocate = steady_tap_fallocate;
	new->ours.flush = steady_tap_flush;
	list_add(&new->node, &all_operations);
}

int steady_tap_prepare(struct file *file)
{
	struct steady_operations *new = kmalloc(sizeof(*new), GFP_KERNEL);

	if (!new)
		return -ENOMEM;

	mutex_lock(&steady_admission_mutex);
	if (steady_operations_for(file))
		kfree(new);
	else
		steady_operations_add(new, file);
	mutex_unlock(&steady_admission_mutex);
	return 0;
}

bool steady_tap_exists(struct file *file)
{
	struct steady_stream *stream;

	lockdep_assert_held(&steady_admission_mutex);

	hash_for_each_possible(taps, stream, tap.node, (unsigned long)file) {
		if (stream->tap.file == file)
			return true;
	}
	return false;
}

static void steady_tap_install(struct file *file)
{
	const struct file_operations *theirs = file->f_op;
	struct steady_operations *operations;

	if (steady_is_tapped(file))
		return;

	operations = steady_operations_for(file) ?: steady_operations_like(file);

	__module_get(THIS_MODULE);
	/* Calls on other CPUs load the pointer and then the entries. */
	smp_store_release(&file->f_op, &operations->ours);

	/* The mount keeps the file system's module. */
	module_put(theirs->owner);
}

void steady_tap_attach(struct file *file)
{
	if (steady_is_tapped(file) || steady_tap_prepare(file))
		return;

	mutex_lock(&steady_admission_mutex);
	steady_tap_install(file);
	mutex_unlock(&steady_admission_mutex);
}

void steady_tap_open(struct steady_stream *stream)
{
	struct steady_tap *tap = &stream->tap;
	struct file *file = stream->file;

	steady_tap_install(file);

	spin_lock(&taps_lock);
	tap->file = file;
	hash_add(taps, &tap->node, (unsigned long)file);
	spin_unlock(&taps_lock);
}

void steady_tap_close(struct steady_stream *stream)
{
	spin_lock(&taps_lock);
	hash_del(&stream->tap.node);
	spin_unlock(&taps_lock);
}

void steady_taps_exit(void)
{
	struct steady_operations *operations, *next;

	list_for_each_entry_safe(operations, next, &all_operations, node)
		kfree(operations);
}
