// SPDX-License-Identifier: GPL-2.0
/*
 * What a watcher may do to a viewing and its stream: STEADY_IOC_TUNE.
 */
#include "admit/api.h"
#include "model/layout.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"
#include "stream/viewing.h"

/* The reader may be waiting already, behind all of best effort. */
static void steady_favour_everywhere(const struct address_space *mapping, bool is_first)
{
	struct steady_disk *disk;

	steady_admission_lock();
	list_for_each_entry(disk, &steady_disks, node) {
		steady_favour_queued(disk, mapping, is_first, steady_sched_lock(disk));
		spin_unlock_bh(&disk->lock);
	}
	steady_admission_unlock();
}

/* No user's limits apply to favour, so only an administrator's takes time from streams' starts. */
static int steady_tune_favour(const struct steady_watcher *watcher, const struct steady_tune *call)
{
	const struct address_space *waiting = NULL;
	struct steady_viewing *viewing;

	if (call->value > STEADY_FAVOUR_MAX)
		return -EINVAL;

	spin_lock(&steady_observe_lock);
	viewing = steady_viewing_find(call->id, watcher->user, watcher->hears_all);
	if (!IS_ERR(viewing)) {
		WRITE_ONCE(viewing->favour.bytes, call->value);
		WRITE_ONCE(viewing->favour.is_first, watcher->hears_all && !viewing->stream);
		if (call->value && viewing->habits.calls)
			waiting = viewing->at->key.mapping;
	}
	spin_unlock(&steady_observe_lock);

	if (waiting)
		steady_favour_everywhere(waiting, watcher->hears_all);
	return PTR_ERR_OR_ZERO(viewing);
}

static int steady_tune_rate(struct steady_stream *stream, struct steady_tune *call)
{
	struct steady_demand wanted = { .rate = call->value, .lead_ns = call->lead_ns };
	dev_t refuser;

	if (call->lead_ns > STEADY_LEAD_MAX_NS || stream->demand.scheduled ||
	    stream->demand.mean_rate)
		return -EINVAL;
	return steady_check_rates(call->value, 0, false) ?:
	       steady_change_rate(stream, &wanted, &call->verdict, &refuser);
}

/* Each leg is charged for the seeks that the series has had so far, if that fits. */
static void steady_charge_series(struct steady_stream *stream,
				 const struct steady_stream_file *target,
				 struct steady_verdict *verdict)
{
	struct steady_stream *leg;

	steady_admission_lock();
	steady_admission_lock_legs(stream);
	steady_for_each_leg(leg, stream) {
		const struct steady_file_part *part = steady_stream_file_part(target, leg->disk->devt);
		struct steady_demand demand = leg->reservation.demand;
		struct steady_layout layout = leg->reservation.layout;
		struct steady_verdict own;

		if (!part || !leg->admitted)
			continue;
		steady_layout_append(&layout, &leg->reader->series, &part->layout,
				     steady_file_size(target->file));
		if (steady_modify(leg, &demand, &layout, &own))
			*verdict = own;
		steady_sync_disk(leg->disk);
	}
	steady_admission_unlock();
}

static int steady_tune_append_file(struct steady_stream *stream, struct steady_stream_file *target,
				   struct steady_verdict *verdict)
{
	int err = steady_stream_file_check(target, verdict);

	if (err)
		return err;
	if (steady_file_sb(target->file) != stream->sb)
		return -EXDEV;
	if (target->direct)
		return steady_refuse(verdict, STEADY_REFUSAL_OPEN_MODE);

	err = steady_stream_file_map(target, verdict);
	if (!err && !steady_legs_cover(stream, target))
		err = -EXDEV;
	err = err ?: steady_series_append(stream, target->file);
	if (!err)
		steady_charge_series(stream, target, verdict);
	return err;
}

static int steady_tune_append(struct steady_stream *stream, struct steady_tune *call)
{
	struct steady_stream_file target;
	int err;

	if (stream->demand.scheduled)
		return -EINVAL;
	err = steady_stream_file_open(&target, call->fd, STEADY_RESERVE_READ, 0);
	if (err)
		return err;
	err = steady_tune_append_file(stream, &target, &call->verdict);
	steady_stream_file_close(&target);
	return err;
}

static int steady_tune_stream(struct steady_stream *stream, struct steady_tune *call)
{
	switch (call->tuning) {
	case STEADY_TUNE_RATE:
		return steady_tune_rate(stream, call);
	case STEADY_TUNE_APPEND:
		return steady_tune_append(stream, call);
	case STEADY_TUNE_JOIN:
		return steady_series_join(stream, call->value);
	case STEADY_TUNE_END:
		/* linger.c closes it. */
		steady_release(stream);
		return 0;
	default:
		return -EINVAL;
	}
}

/* The viewing's stream with a new reference, or an error pointer. */
static struct steady_stream *steady_tune_find(const struct steady_watcher *watcher, u64 id)
{
	struct steady_viewing *viewing;
	struct steady_stream *stream;

	spin_lock(&steady_observe_lock);
	viewing = steady_viewing_find(id, watcher->user, watcher->hears_all);
	stream = IS_ERR(viewing) ? ERR_CAST(viewing) :
				   steady_viewing_stream(viewing) ?: ERR_PTR(-ESRCH);
	if (!IS_ERR(stream))
		steady_stream_get(stream);
	spin_unlock(&steady_observe_lock);
	return stream;
}

static bool steady_tune_is_attached(const struct steady_stream *stream)
{
	bool is_attached;

	spin_lock(&steady_observe_lock);
	is_attached = stream->viewing && stream->viewing->stream == stream;
	spin_unlock(&steady_observe_lock);
	return is_attached;
}

int steady_tune(const struct steady_watcher *watcher, struct steady_tune *call)
{
	struct steady_stream *stream;
	int err;

	if (call->tuning == STEADY_TUNE_FAVOUR)
		return steady_tune_favour(watcher, call);

	stream = steady_tune_find(watcher, call->id);
	if (IS_ERR(stream))
		return PTR_ERR(stream);

	/* Closing begins with this mutex. */
	err = mutex_lock_killable(&stream->move_mutex);
	if (!err) {
		err = steady_tune_is_attached(stream) ? steady_tune_stream(stream, call) : -ESRCH;
		mutex_unlock(&stream->move_mutex);
	}
	steady_stream_put(stream);
	return err;
}
