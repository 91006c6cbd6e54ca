// SPDX-License-Identifier: GPL-2.0
/*
 * A viewing's stream. It has an open file of its own, and learns its position from the viewing.
 *
 * A claim keeps a second stream away from the moment that one is asked for until it is gone. It
 * also keeps the file system observed, so the stream goes on when the last watcher has left.
 */
#include <linux/capability.h>
#include <linux/cred.h>

#include "sched/api.h"
#include "stream/read.h"
#include "stream/viewing.h"

/* A viewing that waits for @owner's first read. */
static struct steady_viewing *steady_viewing_expect(const struct steady_stream_file *target,
						    const struct steady_owner *owner)
{
	struct steady_viewing *viewing = steady_viewing_create(target->file, target->position);
	struct steady_viewer *viewer;

	if (!viewing)
		return ERR_PTR(-ENOMEM);
	viewer = &viewing->viewer;
	steady_owner_put(&viewer->owner);
	steady_owner_copy(&viewer->owner, owner);
	viewer->user = owner->uid;

	/* A helper that watches one process hears of it by the reader's pid, or by its own. */
	memmove(viewer->ancestors + 1, viewer->ancestors,
		sizeof(viewer->ancestors) - sizeof(*viewer->ancestors));
	viewer->ancestors[0] = pid_nr(owner->pid);

	spin_lock(&steady_observe_lock);
	steady_viewing_add(viewing);
	viewing->holders++;
	viewing->is_claimed = true;
	spin_unlock(&steady_observe_lock);
	return viewing;
}

static int steady_viewing_check(const struct steady_viewing *viewing, bool query,
				const struct steady_stream_file *target)
{
	struct steady_file_key key = steady_file_key(target->file);

	if (IS_ERR(viewing))
		return PTR_ERR(viewing);
	if (viewing->is_claimed && !query)
		return -EALREADY;
	return steady_file_key_eq(&viewing->first.key, &key) ? 0 : -EINVAL;
}

static struct steady_viewing *steady_viewing_take(u64 id, bool query,
						  struct steady_stream_file *target,
						  struct steady_owner *owner)
{
	bool may_all = ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
	struct steady_viewing *viewing;
	int err;

	spin_lock(&steady_observe_lock);
	viewing = steady_viewing_find(id, current_euid(), may_all);
	err = steady_viewing_check(viewing, query, target);
	if (!err) {
		viewing->holders++;
		viewing->is_claimed |= !query;
		target->position = viewing->place.position;
		steady_owner_put(owner);
		steady_owner_copy(owner, &viewing->viewer.owner);
	}
	spin_unlock(&steady_observe_lock);
	return err ? ERR_PTR(err) : viewing;
}

struct steady_viewing *steady_viewing_claim(const struct steady_reserve *call, bool query,
					    struct steady_stream_file *target,
					    struct steady_owner *owner)
{
	int err = steady_observe_get(&steady_viewing_observer);
	struct steady_viewing *viewing;

	if (err)
		return ERR_PTR(err);
	if (call->viewing)
		viewing = steady_viewing_take(call->viewing, query, target, owner);
	else if (!(steady_observe_locate(target->shown) & STEADY_LOCATED_WATCHED))
		viewing = ERR_PTR(-ESRCH);
	else
		viewing = steady_viewing_expect(target, owner);

	if (IS_ERR(viewing))
		steady_observe_put();
	return viewing;
}

void steady_viewing_unclaim(struct steady_viewing *viewing, bool query)
{
	spin_lock(&steady_observe_lock);
	viewing->is_claimed &= query;
	if (!viewing->is_claimed && !viewing->habits.first_ns)
		steady_viewing_forget(viewing);
	steady_viewing_put(viewing);
	spin_unlock(&steady_observe_lock);
	steady_observe_put();
}

void steady_viewing_attach(struct steady_stream *stream, struct steady_viewing *viewing)
{
	spin_lock(&steady_observe_lock);
	stream->viewing = viewing;
	viewing->stream = stream;
	WRITE_ONCE(viewing->favour.is_first, false);
	spin_unlock(&steady_observe_lock);

	/* The reader has gone on meanwhile. */
	steady_viewing_lead(stream, true);
}

void steady_viewing_detach(struct steady_stream *stream)
{
	mutex_lock(&stream->move_mutex);
	spin_lock(&steady_observe_lock);
	stream->viewing->stream = NULL;
	spin_unlock(&steady_observe_lock);
	mutex_unlock(&stream->move_mutex);
}

void steady_viewing_release(struct steady_stream *stream)
{
	struct steady_viewing *viewing = stream->viewing;
	LIST_HEAD(segments);

	/* Its name is no longer that of the file that is read. The next read begins another. */
	spin_lock(&steady_observe_lock);
	if (viewing->at != &viewing->first)
		steady_viewing_forget(viewing);
	viewing->at = &viewing->first;
	steady_series_take(viewing, U32_MAX, &segments);
	stream->viewing = NULL;
	spin_unlock(&steady_observe_lock);

	steady_series_close(&segments);
	steady_viewing_unclaim(viewing, false);
}

bool steady_viewing_is_idle(const struct steady_stream *stream)
{
	const struct steady_viewing *viewing = stream->viewing;
	const struct steady_habits *habits = &viewing->habits;
	u64 patience_ns = STEADY_VIEWING_IDLE_NS + 2 * READ_ONCE(stream->demand.lead_ns);
	bool is_idle;

	spin_lock(&steady_observe_lock);
	if (!viewing->opens && !habits->is_reopened && list_is_singular(&viewing->segments))
		patience_ns = STEADY_VIEWING_CLOSED_NS;
	is_idle = !habits->calls && ktime_get_ns() > habits->last_ns + patience_ns;
	spin_unlock(&steady_observe_lock);
	return is_idle;
}

void steady_viewing_lead(struct steady_stream *stream, bool skipped)
{
	struct steady_reader *reader = stream->reader;
	const struct steady_viewing *viewing;
	u64 now;

	/* The disk's lock is taken inside, so that positions arrive in their order. */
	spin_lock(&steady_observe_lock);
	viewing = stream->viewing;
	now = steady_sched_lock(stream->disk);
	if (viewing && stream->admitted) {
		reader->viewed = viewing->place.position;
		reader->has_skipped |= skipped;
		reader->base = viewing->at->base;
		stream->owner.inode = viewing->at->key.inode;
		stream->moves = viewing->at->number;
		if (skipped) {
			steady_window_follow(stream, now);
			steady_cycle_advance(stream->disk, now);
		}
	}
	spin_unlock_bh(&stream->disk->lock);
	spin_unlock(&steady_observe_lock);
}
