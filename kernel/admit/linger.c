// SPDX-License-Identifier: GPL-2.0
/*
 * Streams that last for as long as a program has their file, or their viewing goes on.
 *
 * A stream needs its reference on the open file, so the program's last close() or
 * munmap() releases nothing and tells nobody. We look for that moment in the file's
 * count of references. Its locks cannot wait for that; see file_ref.c.
 */
#include <linux/module.h>

#include "admit/api.h"
#include "compat/compat.h"
#include "stream/viewing.h"

#define LOOK_JIFFIES	nsecs_to_jiffies(STEADY_TIED_LINGER_NS / 2)

static void steady_linger_look(struct work_struct *work);

static LIST_HEAD(kept);
static DEFINE_MUTEX(kept_mutex);
static DECLARE_DELAYED_WORK(look, steady_linger_look);

/* Not the workers' queue: closing waits for a worker, and may take up all of a queue's threads. */
static struct workqueue_struct *closer_wq;

static bool steady_linger_is_over(const struct steady_stream *stream)
{
	if (!READ_ONCE(stream->admitted))
		return true;
	if (stream->viewing)
		return steady_viewing_is_idle(stream);
	if (stream->linger.mapped && steady_file_is_mapped(stream->file))
		return false;
	return file_count(stream->file) <= stream->legs;
}

/*
 * Only the hook sees a close(). It keeps the module loaded for as long as the file is
 * open, so a player's file gets one only once there are locks to release.
 */
static void steady_linger_release_locks(struct steady_stream *stream)
{
	if (stream->viewing)
		return;
	if (steady_file_ref_may_keep_locks(stream->file))
		steady_hook_attach(stream->file);

	/* munmap() does not pass the hook. */
	steady_file_ref_release_locks(stream->file, 0);
}

static void steady_linger_close(struct work_struct *work)
{
	steady_stream_close(container_of(work, struct steady_stream, linger.work));
	module_put(THIS_MODULE);
}

static void steady_linger_look(struct work_struct *work)
{
	struct steady_stream *stream, *next;

	mutex_lock(&kept_mutex);
	list_for_each_entry_safe(stream, next, &kept, linger.node) {
		bool ends = !steady_is_asleep() && steady_linger_is_over(stream);

		steady_linger_release_locks(stream);
		if (ends) {
			list_del(&stream->linger.node);
			queue_work(closer_wq, &stream->linger.work);
		}
	}
	if (!list_empty(&kept))
		queue_delayed_work(system_dfl_wq, &look, LOOK_JIFFIES);
	mutex_unlock(&kept_mutex);
}

void steady_linger_enable(struct steady_stream *stream)
{
	struct steady_stream *leg;

	stream->linger.is_tied = true;
	steady_for_each_leg(leg, stream)
		steady_file_refs_hide(leg->file_refs);
}

void steady_linger_begin(struct steady_stream *stream)
{
	__module_get(THIS_MODULE);
	INIT_WORK(&stream->linger.work, steady_linger_close);
	steady_linger_release_locks(stream);

	mutex_lock(&kept_mutex);
	list_add_tail(&stream->linger.node, &kept);
	queue_delayed_work(system_dfl_wq, &look, LOOK_JIFFIES);
	mutex_unlock(&kept_mutex);
}

int __init steady_linger_init(void)
{
	closer_wq = alloc_workqueue("steady_closer", WQ_UNBOUND, WQ_MAX_ACTIVE);
	return closer_wq ? 0 : -ENOMEM;
}

void steady_linger_flush(void)
{
	flush_work(&look.work);
	flush_workqueue(closer_wq);
}

void steady_linger_exit(void)
{
	cancel_delayed_work_sync(&look);
	destroy_workqueue(closer_wq);
}
