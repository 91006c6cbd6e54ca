// SPDX-License-Identifier: GPL-2.0
/*
 * The pieces go into a sparse file in memory, each where the title has it. So whatever sends a
 * title from a disk sends a striped one too, once it has waited here.
 */
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cluster/node/cluster_clock.h"
#include "cluster/node/feed_thread.h"
#include "cluster/node/node.h"
#include "shared/util/clock.h"

#define STACK_BYTES (512 * KIB)
/* Units are read by their time, and may be stored a little out of it. */
#define INTERLEAVE_NS (2 * NSEC_PER_SEC)
/* A reader that is further ahead of what has come than this many pieces has jumped. */
#define AHEAD_PIECES 2
#define PASS_NS NSEC_PER_SEC
/* Room that has just been fought over is likely to be wanted again. */
#define CALM_NS (4 * NSEC_PER_SEC)
#define RAISES_IN_A_PASS 8

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t ended = PTHREAD_COND_INITIALIZER;
static TAILQ_HEAD(, feed) feeds = TAILQ_HEAD_INITIALIZER(feeds);
static size_t nr_threads;
/* When a feed was last lowered for a newcomer, or could not be raised. */
static _Atomic int64_t pressed_ns;

static void destroy(struct feed *feed)
{
	if (feed->fd >= 0)
		close(feed->fd);
	fetch_route_free(&feed->fetch_route);
	fetch_plan_free(&feed->plan);
	free(feed->levels);
	free(feed);
}

static void *work(void *feed)
{
	feed_run(feed);
	destroy(feed);
	guard(&lock);
	nr_threads--;
	pthread_cond_broadcast(&ended);
	return NULL;
}

static int start(struct feed *feed)
{
	pthread_attr_t attributes;
	pthread_t thread;
	int ret;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_mutex_lock(&lock);
	ret = pthread_create(&thread, &attributes, work, feed);
	if (!ret) {
		TAILQ_INSERT_TAIL(&feeds, feed, link);
		nr_threads++;
	}
	pthread_mutex_unlock(&lock);
	pthread_attr_destroy(&attributes);
	return ret;
}

/* Its claim has gone with the same transaction that made the new one. */
static void overtake(struct feed *feed)
{
	auto_free char *claim = own_claim_json(&feed->own_claim).text;

	guard(&feed->lock);
	if (!claim) {
		feed->is_overtaken = true;
		feed->is_booked = feed->wants_more = false;
	}
}

static bool admit(struct feed *feed, struct feed_order *order)
{
	struct feed *predecessor = order->predecessor;
	struct booking *booking = alloc_zeroed(sizeof(*booking));

	if (predecessor) {
		pthread_mutex_lock(&predecessor->booking);
		booking->replaced = &predecessor->own_claim.id;
	}
	order->result = feed_book(feed, booking);
	order->cause = booking->cause;
	order->delay_ns = booking->delay_ns;
	feed->opens_ns = feed->fetch_route.origin_ns;
	if (predecessor) {
		overtake(predecessor);
		pthread_mutex_unlock(&predecessor->booking);
	}
	free(booking);
	return order->result == BOOKING_MADE;
}

struct feed *feed_new(struct feed_order *order)
{
	const struct steady_index *index = order->title->index;
	struct feed *feed = alloc_zeroed(sizeof(*feed));
	int error = 0;

	*feed = (struct feed){
		fetch_plan_make(order->name, order->title, order->selection, order->offset),
		order->wants_spare,
		order->wait_ns,
		memfd_create("feed", MFD_CLOEXEC),
		.holders = 1,
		.booking = PTHREAD_MUTEX_INITIALIZER,
		.own_claim.id = id_new(),
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.changed = PTHREAD_COND_INITIALIZER,
		.has_reader = true,
	};
	if (feed->fd < 0 || ftruncate(feed->fd, index->data_offset + index->summary.media_bytes))
		error = errno;
	feed->levels = alloc_zeroed(feed->plan.count);
	if (!error && admit(feed, order) && !(error = start(feed)))
		return feed;

	if (error) {
		order->result = BOOKING_REFUSED;
		error_set(&order->cause, "%s", strerrordesc_np(error));
	}
	own_claim_drop(&feed->own_claim);
	destroy(feed);
	return NULL;
}

struct feed *feed_jump(struct feed *feed, uint64_t offset)
{
	const struct fetch_plan *old = &feed->plan;
	struct feed_order order = { old->name,	       old->title,    &old->selection,	  offset,
				    feed->wants_spare, feed->wait_ns, .predecessor = feed };

	return feed_new(&order);
}

bool feed_take_over(struct feed *feed, uint64_t offset)
{
	const size_t piece = fetch_plan_find(&feed->plan, offset);
	bool suits;

	guard(&feed->lock);
	suits = !feed->has_reader && feed->plan.selection.mode == SEND_BYTES &&
		!*feed->ending.text && (feed->is_booked || feed->next == feed->plan.count) &&
		piece >= feed->kept && piece <= feed->next && piece < feed->plan.count;
	feed->has_reader |= suits;
	return suits;
}

void feed_leave(struct feed *feed)
{
	guard(&feed->lock);
	feed->has_reader = false;
}

struct feed *feed_hold(struct feed *feed)
{
	guard(&lock);
	if (feed)
		feed->holders++;
	return feed;
}

/* Its thread frees it, since that may be in the middle of a fetch. */
void feed_put(struct feed *feed)
{
	bool is_last;

	if (!feed)
		return;
	pthread_mutex_lock(&lock);
	is_last = !--feed->holders;
	if (is_last)
		TAILQ_REMOVE(&feeds, feed, link);
	pthread_mutex_unlock(&lock);
	if (!is_last)
		return;

	guard(&feed->lock);
	feed->is_closed = true;
	pthread_cond_broadcast(&feed->changed);
}

int feed_file(const struct feed *feed)
{
	return feed->fd;
}

/* sendfile() lends pages to the socket, so only whole ones may go: a part would be zeroed. */
static void let_go(struct feed *feed, size_t reading)
{
	const struct fetch_plan *plan = &feed->plan;
	const bool reads_units =
		plan->selection.mode == SEND_FRAMES && !plan->title->index->nr_fragments;
	const size_t behind = reads_units ? howmany(INTERLEAVE_NS, plan->stripe->round_ns) : 0;
	const size_t kept = MIN(reading - MIN(reading, behind), feed->next);
	struct stat status;

	if (kept <= feed->kept || fstat(feed->fd, &status))
		return;
	feed->kept = kept;
	fallocate(feed->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0,
		  piece_offset(plan, &plan->pieces[kept]) / status.st_blksize * status.st_blksize);
}

static bool is_near(const struct feed *feed, size_t first, size_t last)
{
	const struct fetch_plan *plan = &feed->plan;

	return first >= feed->kept && last < plan->count &&
	       (plan->selection.mode != SEND_BYTES || first <= feed->next + AHEAD_PIECES);
}

enum feed_state feed_await(struct feed *feed, uint64_t start, uint64_t end, int64_t until_ns,
			   struct feed_spot *spot)
{
	const struct fetch_plan *plan = &feed->plan;
	const size_t first = fetch_plan_find(plan, start), last = fetch_plan_find(plan, end - 1);
	const int64_t closed_ns = MIN(until_ns, feed->opens_ns) - clock_now_ns();
	enum feed_state state = FEED_ELSEWHERE;

	if (closed_ns > 0)
		clock_sleep_ns(closed_ns);
	if (until_ns < feed->opens_ns)
		return FEED_WAITING;

	guard(&feed->lock);
	if (first <= last && is_near(feed, first, last)) {
		let_go(feed, first);
		feed->wanted = last;
		feed->wants_more = true;
		if (!feed->is_booked)
			pthread_cond_broadcast(&feed->changed);
		while (feed->next <= last && !*feed->ending.text &&
		       clock_wait(&feed->changed, &feed->lock, until_ns))
			;
		state = feed->next > last  ? FEED_READY :
			*feed->ending.text ? FEED_FAILED :
					     FEED_WAITING;
		*spot = (struct feed_spot){ .level = feed->levels[last],
					    .ending = feed->ending.text };
		spot->end = piece_offset(plan, &plan->pieces[last]) +
			    plan->pieces[last].bytes[spot->level];
	}
	return state;
}

struct feed_status feed_status(struct feed *feed)
{
	guard(&feed->lock);
	return (struct feed_status){
		feed->fetch_route.no_guarantee, feed->fetch_route.has_spare,
		feed->fetch_route.levels[MIN(feed->next, feed->plan.count - 1)], feed->lowest_level,
		feed->misses
	};
}

/* The next after @last, held; NULL for the first, and after the last. Puts @last. */
static struct feed *feeds_next(struct feed *last)
{
	struct feed *next;

	pthread_mutex_lock(&lock);
	next = last ? TAILQ_NEXT(last, link) : TAILQ_FIRST(&feeds);
	if (next)
		next->holders++;
	pthread_mutex_unlock(&lock);
	feed_put(last);
	return next;
}

/* The newcomer may hold the lock of its predecessor, so nothing waits long for one here. */
int64_t feed_yield(const struct id *claim)
{
	struct booking booking;
	struct feed *feed = NULL;
	int64_t revision = 0;

	while ((feed = feeds_next(feed)) && !id_equals(&feed->own_claim.id, claim))
		;
	pressed_ns = clock_now_ns();
	if (feed && clock_lock(&feed->booking, clock_now_ns() + NSEC_PER_SEC / 4)) {
		if (feed_begin_change(feed, &booking) &&
		    booking.best_level++ < unit_selection_lowest_level(&feed->plan.selection) &&
		    feed_book(feed, &booking) != BOOKING_REFUSED)
			revision = booking.revision;
		pthread_mutex_unlock(&feed->booking);
	}
	feed_put(feed);
	return revision;
}

static bool is_lowered(const struct feed *feed, size_t first)
{
	for (size_t i = first; i < feed->plan.count; i++)
		if (feed->fetch_route.levels[i])
			return true;
	return false;
}

/* Finds it better replicas if there are any, or with @raises a better quality. Returns whether it tried. */
static bool feed_improve(struct feed *feed, bool raises)
{
	const uint64_t epoch = locked(&node.lock, node.view.epoch);
	enum booking_result result = BOOKING_NEEDLESS;
	struct booking booking;
	bool tries;

	if (pthread_mutex_trylock(&feed->booking))
		return false;

	tries = feed_begin_change(feed, &booking) &&
		(raises ? is_lowered(feed, booking.first) : feed->epoch != epoch);
	if (tries) {
		booking.best_level -= raises && booking.best_level;
		result = feed_book(feed, &booking);
	}
	if (result < BOOKING_LINK_FULL && !raises)
		feed->epoch = epoch;
	else if (result == BOOKING_REFUSED && raises)
		pressed_ns = clock_now_ns();
	pthread_mutex_unlock(&feed->booking);
	return tries && (!raises || result != BOOKING_NEEDLESS);
}

static bool is_calm(void)
{
	return !pressed_ns || clock_now_ns() > pressed_ns + CALM_NS;
}

static void tick_feeds(void)
{
	unsigned int raises = 0;

	for (struct feed *feed = NULL; (feed = feeds_next(feed));)
		if (!stopping && !feed_improve(feed, false) && raises < RAISES_IN_A_PASS &&
		    is_calm())
			raises += feed_improve(feed, true);
}

void *feeds_rebalance(void *nothing)
{
	while (node_rest(PASS_NS)) {
		cluster_clock_tick();
		tick_feeds();
	}
	return nothing;
}

void feeds_await_end(void)
{
	guard(&lock);
	while (nr_threads)
		pthread_cond_wait(&ended, &lock);
}
