// SPDX-License-Identifier: GPL-2.0
/*
 * Which viewing a read belongs to, and where that is afterwards.
 *
 * Servers reopen a file for each range, read ranges side by side, and hand them from thread to
 * thread. So a read belongs to the nearest viewing of its file by the same user, whichever open
 * it comes through. Two things keep viewers apart. An open file stays with its viewing unless
 * another is clearly nearer, and whoever reads a file's first byte anew is a new viewer.
 *
 * A read that is near no viewing is a jump if its open file has one, and otherwise begins one.
 * If reading goes on at a second place of a viewing for longer than disorder would explain, that
 * is another reader's, and gets a viewing of its own.
 */
#include <linux/sizes.h>

#include "sched/api.h"
#include "stream/read.h"
#include "stream/viewing.h"

/* Reads of one viewer lie at most this far apart, or in this many files. */
#define NEAR_BYTES		SZ_16M
#define NEAR_SEGMENTS		3

/* A read that begins within this of the position continues it. */
#define SEAM_BYTES		SZ_256K

/* What an open file's own viewing may be further away than another. */
#define OWN_BYTES		SZ_1M

/* Reads that are out of order have all come within this time. */
#define DISORDER_NS		(250 * NSEC_PER_MSEC)

/* A second place is a reader's once it is this old, and nobody's after this long without a read. */
#define STRAY_NS		(750 * NSEC_PER_MSEC)
#define STRAY_KEPT_NS		(3ULL * NSEC_PER_SEC)

#define LONG_CALL_NS		(500 * NSEC_PER_MSEC)

/* A favoured reader that has taken this much in order is read ahead for, in pieces of at least this. */
#define IN_ORDER_BYTES		SZ_64K
#define FETCH_BYTES		SZ_2M

/* A stream's reader can save up its rate for this time, and for its lead. */
#define FAVOUR_NS		(4ULL * NSEC_PER_SEC)

/**
 * struct steady_viewed_read - a read on its way through a viewing
 * @read: the call
 * @key: of its file
 * @began_ns: when it came
 * @fresh: a viewing that it may begin, or NULL
 * @viewing: its own, which it holds; or NULL
 * @stream: that viewing's, which it holds; or NULL
 * @start: where it reads, as a position of the viewing
 * @skipped: the viewing has moved to there without reading
 * @fetch_bytes: how much is to be read ahead from there first
 */
struct steady_viewed_read {
	const struct steady_read *read;
	struct steady_file_key key;
	u64 began_ns;
	struct steady_viewing *fresh;
	struct steady_viewing *viewing;
	struct steady_stream *stream;
	u64 start;
	bool skipped;
	u64 fetch_bytes;
};

static u64 steady_distance(u64 one, u64 other)
{
	return max(one, other) - min(one, other);
}

/* The viewing that @open has to itself, as far as its jumps go; or NULL. */
static struct steady_viewing *steady_own_viewing(const struct steady_open *open)
{
	struct steady_viewing *viewing = open->viewing;

	return viewing && viewing->id && !viewing->viewer.is_kernel ? viewing : NULL;
}

static bool steady_is_same_program(const struct steady_viewer *viewer)
{
	if (current->flags & PF_KTHREAD)
		return viewer->is_kernel;
	return viewer->owner.pid == task_tgid(current) ||
	       !strncmp(viewer->owner.comm, current->group_leader->comm, TASK_COMM_LEN);
}

/* The first reads of a viewing may come out of order too. */
static bool steady_segment_awaits_start(const struct steady_segment *segment)
{
	const struct steady_viewing *viewing = segment->viewing;
	u64 first_ns = viewing->habits.first_ns;

	return !segment->is_begun &&
	       (segment->number || !first_ns || ktime_get_ns() - first_ns < DISORDER_NS);
}

/* How far a read at @offset of @segment is from its viewing; U64_MAX if it cannot be part of it. */
static u64 steady_segment_distance(const struct steady_segment *segment, u64 offset,
				   const struct steady_open *open)
{
	const struct steady_viewing *viewing = segment->viewing;
	u64 distance = steady_distance(segment->base + offset, viewing->place.position);

	if (viewing == steady_own_viewing(open))
		return segment != viewing->at || distance <= NEAR_BYTES ?
			       steady_excess(distance, OWN_BYTES) : U64_MAX;
	if (!offset && !steady_segment_awaits_start(segment))
		return U64_MAX;

	/* Another program may go on where one has left off, but not take it over in passing. */
	if ((distance > SEAM_BYTES || open->viewing) && !steady_is_same_program(&viewing->viewer))
		return U64_MAX;
	if (segment->number - viewing->at->number > NEAR_SEGMENTS)
		return U64_MAX;
	if (distance > NEAR_BYTES)
		return U64_MAX;

	/* Of two viewings at one place, the one that is in use elsewhere is the other viewer's. */
	return distance + (viewing->opens && viewing != open->viewing ? SEAM_BYTES : 1);
}

/* Returns the nearest segment, or NULL. Sets @own to that of the open file's own viewing. */
static struct steady_segment *steady_find_segment(const struct steady_viewed_read *viewed,
						  const struct steady_open *open,
						  struct steady_segment **own)
{
	kuid_t user = steady_file_opener(open->file);
	struct steady_segment *segment, *nearest = NULL;
	u64 least = U64_MAX;

	hlist_for_each_entry(segment, steady_segments_of(&viewed->key), file_node) {
		u64 distance;

		if (!steady_file_key_eq(&segment->key, &viewed->key) ||
		    !uid_eq(segment->viewing->viewer.user, user))
			continue;
		if (segment->viewing == steady_own_viewing(open))
			*own = segment;
		distance = steady_segment_distance(segment, viewed->read->start, open);
		if (distance < least) {
			least = distance;
			nearest = segment;
		}
	}
	return nearest;
}

static void steady_open_leave(struct steady_open *open)
{
	if (!open->viewing)
		return;
	open->viewing->opens--;
	steady_viewing_put(open->viewing);
	open->viewing = NULL;
}

static void steady_open_join(struct steady_open *open, struct steady_viewing *viewing)
{
	if (open->viewing == viewing)
		return;
	steady_open_leave(open);
	viewing->habits.is_reopened |= !!viewing->habits.first_ns;
	viewing->holders++;
	viewing->opens++;
	open->viewing = viewing;
}

static bool steady_stray_goes_on(const struct steady_stray *stray, u64 start)
{
	return stray->since_ns && steady_distance(start, stray->end) <= SEAM_BYTES;
}

static bool steady_is_other_reader(const struct steady_viewed_read *viewed,
				   const struct steady_segment *segment)
{
	const struct steady_viewing *viewing = segment->viewing;
	u64 start = segment->base + viewed->read->start;

	/* While a call waits, later ranges of the same reader go on ahead of it. */
	return !viewing->habits.calls &&
	       steady_distance(start, viewing->place.position) > SEAM_BYTES &&
	       steady_stray_goes_on(&viewing->stray, start) &&
	       viewed->began_ns - viewing->stray.since_ns > STRAY_NS &&
	       viewing->place.advanced_ns >= viewing->stray.since_ns;
}

/* Reading goes on from @end, which is away from the viewing's position. */
static void steady_stray_note(struct steady_stray *stray, u64 start, u64 end, u64 now)
{
	if (!steady_stray_goes_on(stray, start))
		stray->since_ns = now;
	stray->end = end;
	stray->seen_ns = now;
}

static void steady_place_set(struct steady_viewed_read *viewed, struct steady_segment *segment)
{
	struct steady_viewing *viewing = segment->viewing;

	/* The two places change roles. */
	steady_stray_note(&viewing->stray, viewed->start, viewing->place.position, viewed->began_ns);
	viewing->at = segment;
	viewing->place = (struct steady_place) {
		.position = viewed->start,
		.advanced_ns = viewed->began_ns,
	};
	viewed->skipped = true;
}

static void steady_place_jump(struct steady_viewed_read *viewed, struct steady_segment *segment)
{
	steady_place_set(viewed, segment);
	segment->viewing->habits.run_from_ns = viewed->began_ns;
	segment->viewing->habits.jumps++;
}

/* A read that does not continue the position moves it only if it cannot be a matter of order. */
static void steady_place_approach(struct steady_viewed_read *viewed, struct steady_segment *segment)
{
	struct steady_viewing *viewing = segment->viewing;
	struct steady_place *place = &viewing->place;
	bool is_alone = viewing->opens == 1 && !viewing->viewer.is_kernel;
	struct steady_stray *stray = &viewing->stray;
	u64 now = viewed->began_ns;
	bool moves;

	if (steady_distance(viewed->start, place->position) <= SEAM_BYTES) {
		if (segment->number > viewing->at->number)
			viewing->at = segment;
		if (steady_stray_goes_on(stray, viewed->start))
			*stray = (struct steady_stray) { };
		return;
	}

	if (viewed->start < place->position) {
		place->behind_ns = place->behind_ns ?: now;
		moves = segment == viewing->at && now - place->behind_ns > DISORDER_NS;
	} else {
		/* A call that is under way may be waiting for what would be passed over. */
		moves = !viewing->habits.calls &&
			(is_alone || now - place->advanced_ns > DISORDER_NS);
		viewing->habits.passed_bytes += moves ? viewed->start - place->position : 0;
	}
	if (moves)
		steady_place_set(viewed, segment);
	else if (steady_stray_goes_on(stray, viewed->start) || now > stray->seen_ns + STRAY_KEPT_NS)
		steady_stray_note(stray, viewed->start, viewed->start + viewed->read->bytes, now);
}

/* The bytes from @start to @end have been read. */
static void steady_place_advance(struct steady_viewing *viewing, u64 start, u64 end, u64 now)
{
	struct steady_place *place = &viewing->place;

	if (end <= place->position || start > place->position + NEAR_BYTES)
		return;
	if (start > place->position + SEAM_BYTES) {
		place->early_start = place->early_end ? min(place->early_start, start) : start;
		place->early_end = max(place->early_end, end);
		return;
	}
	if (place->early_end && end >= place->early_start) {
		end = max(end, place->early_end);
		place->early_end = 0;
	}
	viewing->habits.passed_bytes += end - place->position;
	place->position = end;
	place->advanced_ns = now;
	place->behind_ns = 0;

	while (!list_is_last(&viewing->at->node, &viewing->segments) &&
	       end > list_next_entry(viewing->at, node)->base)
		viewing->at = list_next_entry(viewing->at, node);
}

/* A call begins or ends. */
static void steady_habits_update(struct steady_viewing *viewing, u64 now)
{
	const struct steady_stream *stream = steady_viewing_stream(viewing);
	struct steady_habits *habits = &viewing->habits;
	u64 since_ns = steady_excess(now, habits->last_ns);

	if (!habits->first_ns) {
		habits->first_ns = now;
		habits->run_from_ns = now;
	} else if (habits->calls) {
		habits->busy_ns += since_ns;
	} else if (since_ns > STEADY_ANNOUNCE_NS) {
		habits->gap_ns = since_ns;
		habits->gaps++;
	}
	habits->last_ns += since_ns;

	if (stream) {
		u64 rate = READ_ONCE(stream->demand.rate);
		u64 most_ns = FAVOUR_NS + READ_ONCE(stream->demand.lead_ns);
		u64 most = SZ_1M + steady_scale(rate, most_ns, NSEC_PER_SEC);
		u64 earned = steady_scale(rate, min(since_ns, most_ns), NSEC_PER_SEC);
		u64 favour = viewing->favour.bytes;

		WRITE_ONCE(viewing->favour.bytes, max(favour, min(favour + earned, most)));
	}
	steady_viewing_touch(viewing);
}

/* The file's own read-ahead begins so small that each tenth of a second would cost a seek. */
static void steady_viewed_plan_fetch(struct steady_viewed_read *viewed)
{
	struct steady_viewing *viewing = viewed->viewing;
	u64 favour = viewing->favour.bytes, end = viewed->start + viewed->read->bytes;
	u64 bytes = min(max_t(u64, favour / 4, FETCH_BYTES), favour);

	if (viewed->skipped)
		viewing->fetched = 0;
	if (viewing->is_claimed || viewed->skipped || end <= viewing->fetched ||
	    viewing->habits.read_bytes + viewed->read->bytes <= IN_ORDER_BYTES ||
	    steady_distance(viewed->start, viewing->place.position) > SEAM_BYTES)
		return;
	viewed->fetch_bytes = bytes;
	viewing->fetched = viewed->start + bytes;
}

static void steady_viewed_take_stream(struct steady_viewed_read *viewed)
{
	viewed->stream = steady_viewing_stream(viewed->viewing);
	if (viewed->stream)
		steady_stream_get(viewed->stream);
}

/* Returns false if that takes a fresh viewing, and there is none. */
static bool steady_viewed_begin(struct steady_viewed_read *viewed, struct steady_open *open)
{
	struct steady_segment *own = NULL, *nearest = steady_find_segment(viewed, open, &own);
	struct steady_segment *segment = nearest ?: own;
	struct steady_viewing *viewing;

	if (segment && steady_is_other_reader(viewed, segment)) {
		if (!viewed->fresh)
			return false;
		segment->viewing->stray = (struct steady_stray) { };
		segment->viewing->place.early_end = 0;
		segment = NULL;
	}
	if (!viewed->fresh && (!segment || !open->viewing))
		return false;
	if (!segment) {
		segment = &viewed->fresh->first;
		steady_viewing_add(viewed->fresh);
		viewed->fresh = NULL;
	} else if (viewed->fresh && !segment->viewing->is_claimed) {
		/* The process that came before may be gone. */
		swap(segment->viewing->viewer, viewed->fresh->viewer);
	}

	viewing = segment->viewing;
	steady_open_join(open, viewing);
	steady_habits_update(viewing, viewed->began_ns);
	viewing->holders++;
	viewed->viewing = viewing;
	viewed->start = segment->base + viewed->read->start;
	segment->is_begun |= !viewed->read->start;
	segment->size = steady_file_size(open->file);

	if (!nearest && segment == own)
		steady_place_jump(viewed, segment);
	else
		steady_place_approach(viewed, segment);
	steady_viewed_plan_fetch(viewed);
	viewing->habits.calls++;
	steady_viewing_announce(viewing, viewed->began_ns);

	steady_viewed_take_stream(viewed);
	steady_open_set_streamed(open, viewed->stream);
	return true;
}

static bool steady_viewed_try(struct steady_viewed_read *viewed)
{
	struct steady_open *open;
	bool is_settled;

	spin_lock(&steady_observe_lock);
	viewed->began_ns = ktime_get_ns();
	open = steady_open_find(viewed->read->file);
	is_settled = !open || steady_viewed_begin(viewed, open);
	if (viewed->fresh)
		steady_viewing_put(viewed->fresh);
	spin_unlock(&steady_observe_lock);
	return is_settled;
}

static void steady_viewed_end(struct steady_viewed_read *viewed, u64 done)
{
	struct steady_viewing *viewing = viewed->viewing;
	struct steady_habits *habits = &viewing->habits;
	u64 now;

	spin_lock(&steady_observe_lock);
	now = ktime_get_ns();
	steady_habits_update(viewing, now);
	habits->calls--;
	habits->read_bytes += done;
	if (now - viewed->began_ns > LONG_CALL_NS) {
		habits->wait_ns = now - viewed->began_ns;
		habits->waits++;
	}
	WRITE_ONCE(viewing->favour.bytes, steady_excess(viewing->favour.bytes, done));
	if (habits->read_bytes >= STEADY_FIRST_BYTES)
		WRITE_ONCE(viewing->favour.is_first, false);
	if (done)
		steady_place_advance(viewing, viewed->start, viewed->start + done, now);
	steady_viewing_announce(viewing, now);

	/* It may have been given one meanwhile. */
	if (!viewed->stream)
		steady_viewed_take_stream(viewed);
	steady_viewing_put(viewing);
	spin_unlock(&steady_observe_lock);
}

static ssize_t steady_viewed_run(const struct steady_viewed_read *viewed)
{
	struct steady_io_owner io_owner;
	ssize_t ret;

	steady_io_owner_enter_favoured(&io_owner, &viewed->viewing->favour, viewed->read->bytes);
	if (viewed->fetch_bytes)
		steady_read_fetch(viewed->read, viewed->fetch_bytes);
	ret = steady_read_run(viewed->read, false);
	steady_io_owner_leave_favoured(&io_owner);
	return ret;
}

/* A burst may reach beyond the buffer, and yet be within the rate. Its requests are the stream's. */
static ssize_t steady_viewed_run_streamed(const struct steady_viewed_read *viewed)
{
	struct steady_stream *stream = viewed->stream;
	struct steady_io_owner io_owner;
	bool is_owned;
	ssize_t ret;

	spin_lock_bh(&stream->disk->lock);
	is_owned = READ_ONCE(viewed->viewing->favour.bytes) > viewed->read->bytes / 2 &&
		   !steady_overuse_is_spent(stream);
	if (is_owned)
		steady_io_owner_enter(&io_owner, stream, STEADY_LANE_SLACK);
	spin_unlock_bh(&stream->disk->lock);

	ret = steady_read_run(viewed->read, true);
	if (is_owned) {
		spin_lock_bh(&stream->disk->lock);
		steady_io_owner_leave(&io_owner);
		spin_unlock_bh(&stream->disk->lock);
	}
	return ret;
}

static ssize_t steady_viewed_read(const struct steady_read *read)
{
	struct steady_viewed_read viewed = { .read = read, .key = steady_file_key(read->file) };
	ssize_t ret;

	/* A viewing is made outside the lock, for the few reads that may need one. */
	if (!steady_viewed_try(&viewed)) {
		viewed.fresh = steady_viewing_create(read->file, read->start);
		steady_viewed_try(&viewed);
	}
	if (!viewed.viewing)
		return steady_read_run(read, false);

	if (viewed.stream && viewed.skipped)
		steady_viewing_lead(viewed.stream, true);
	ret = viewed.stream ? steady_viewed_run_streamed(&viewed) : steady_viewed_run(&viewed);
	steady_viewed_end(&viewed, max_t(ssize_t, ret, 0));
	if (viewed.stream) {
		steady_viewing_lead(viewed.stream, false);
		steady_stream_put(viewed.stream);
	}
	return ret;
}

const struct steady_observer steady_viewing_observer = {
	.read	= steady_viewed_read,
	.leave	= steady_open_leave,
	.stop	= steady_viewings_forget_all,
};
