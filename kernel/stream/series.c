// SPDX-License-Identifier: GPL-2.0
/*
 * A series: files that a viewing reads one after another, as the segments of HLS.
 *
 * Their pages are numbered through, as if they were one file. So the window, the turns and the
 * deadlines know nothing of them, and one turn may read many small ones.
 */
#include <linux/file.h>
#include <linux/hashtable.h>
#include <linux/slab.h>

#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"
#include "stream/viewing.h"

struct steady_source steady_series_source(struct steady_stream *stream, struct file *file,
					  u64 offset)
{
	struct steady_source source = { .file = file, .end = U64_MAX, .next = U64_MAX };
	const struct steady_segment *segment;

	if (!READ_ONCE(stream->reader->series_end)) {
		get_file(file);
		return source;
	}

	spin_lock(&steady_observe_lock);
	list_for_each_entry(segment, &stream->viewing->segments, node) {
		if (segment->base > offset) {
			source.next = segment->base;
			break;
		}
		source.file = segment->file ?: file;
		source.base = segment->base;
	}
	get_file(source.file);
	spin_unlock(&steady_observe_lock);

	source.end = min(source.base + steady_file_size(source.file), source.next);
	return source;
}

void steady_series_claim(struct steady_stream *stream, const struct file *file)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, stream) {
		u64 now = steady_sched_lock(leg->disk);

		if (leg->admitted)
			steady_favour_queued(leg->disk, steady_file_mapping(file),
					     !steady_overuse_is_spent(leg), now);
		spin_unlock_bh(&leg->disk->lock);
	}
}

void steady_series_take(struct steady_viewing *viewing, u32 number, struct list_head *taken)
{
	struct steady_segment *segment, *next;

	lockdep_assert_held(&steady_observe_lock);

	list_for_each_entry_safe(segment, next, &viewing->segments, node) {
		if (segment->file && segment->number < number) {
			hash_del(&segment->file_node);
			list_move(&segment->node, taken);
		}
	}
}

void steady_series_close(struct list_head *taken)
{
	struct steady_segment *segment, *next;

	list_for_each_entry_safe(segment, next, taken, node) {
		fput(segment->file);
		kfree(segment);
	}
}

/* A reader that is near the old end may need the new file before its next turn. */
static void steady_series_extend(struct steady_stream *stream, u64 end)
{
	struct steady_reader *reader = stream->reader;
	u64 now = steady_sched_lock(stream->disk), old_end = reader->size;

	WRITE_ONCE(reader->series_end, end);
	if (stream->admitted) {
		steady_window_follow(stream, now);
		if (old_end < stream->position + steady_window_bytes(stream))
			steady_window_top_up(stream, now);
		steady_cycle_advance(stream->disk, now);
	}
	spin_unlock_bh(&stream->disk->lock);
}

int steady_series_append(struct steady_stream *stream, struct file *file)
{
	struct steady_segment *segment = kzalloc(sizeof(*segment), GFP_KERNEL_ACCOUNT), *last;
	struct steady_viewing *viewing = stream->viewing;
	LIST_HEAD(passed);
	u32 number;

	lockdep_assert_held(&stream->move_mutex);

	if (!segment)
		return -ENOMEM;
	steady_observe_leave(file);

	spin_lock(&steady_observe_lock);
	last = list_last_entry(&viewing->segments, struct steady_segment, node);
	number = viewing->at->number;
	if (last->number + 1 - number >= STEADY_SERIES_MAX) {
		spin_unlock(&steady_observe_lock);
		kfree(segment);
		return -EFBIG;
	}
	last->size = steady_file_size(last->file ?: stream->file);
	segment->key = steady_file_key(file);
	segment->number = last->number + 1;
	segment->base = last->base + round_up(max(last->size, 1ULL), PAGE_SIZE);
	segment->size = steady_file_size(file);
	segment->file = get_file(file);
	steady_segment_add(viewing, segment);

	/* Requests for two files may be under way at once. */
	steady_series_take(viewing, steady_excess(number, 1), &passed);
	spin_unlock(&steady_observe_lock);

	steady_series_extend(stream, segment->base + segment->size);
	steady_series_close(&passed);
	return 0;
}

static int steady_series_absorb(struct steady_viewing *viewing, struct steady_viewing *other)
{
	struct steady_segment *segment;

	if (IS_ERR(other))
		return PTR_ERR(other);
	if (other->is_claimed)
		return -EINVAL;

	list_for_each_entry_reverse(segment, &viewing->segments, node) {
		u64 position = segment->base + other->place.position;

		if (!steady_file_key_eq(&segment->key, &other->first.key))
			continue;
		if (position > viewing->place.position) {
			viewing->habits.passed_bytes += position - viewing->place.position;
			viewing->place = (struct steady_place) {
				.position = position,
				.advanced_ns = other->place.advanced_ns,
			};
			viewing->at = segment;
		}
		segment->is_begun = true;
		viewing->habits.read_bytes += other->habits.read_bytes;
		viewing->habits.last_ns = max(viewing->habits.last_ns, other->habits.last_ns);
		viewing->habits.is_reopened = true;
		steady_viewing_forget(other);
		return 0;
	}
	return -EINVAL;
}

int steady_series_join(struct steady_stream *stream, u64 id)
{
	struct steady_viewing *viewing = stream->viewing;
	int err;

	spin_lock(&steady_observe_lock);
	err = steady_series_absorb(viewing,
				   steady_viewing_find(id, viewing->viewer.owner.uid, false));
	spin_unlock(&steady_observe_lock);
	if (!err)
		steady_viewing_lead(stream, true);
	return err;
}
