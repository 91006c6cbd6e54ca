// SPDX-License-Identifier: GPL-2.0
/*
 * Whose best-effort IO may go: IO priorities and cgroups' weights.
 *
 * Each request belongs to a party: the real-time class, the idle class, or else its cgroup.
 * A party is present while it has a request queued or in flight, and for a moment after, since a
 * reader that waits for each read has none in between. Those that are present hold others back:
 *
 *   - The real-time party holds back all others, and all others hold back the idle one.
 *   - Once a cgroup has a weight, each cgroup's clock counts its disk time divided by its portion.
 *     The one whose clock is furthest behind holds back the heavy IO of those far ahead.
 *
 * So the disk always has the work of someone. Overdue requests are not held; see best_effort.c.
 */
#include <linux/bitops.h>

#include "compat/cgroup.h"
#include "sched/api.h"

/* The disk time by which a cgroup may get ahead. Each change between cgroups costs a seek. */
#define LEAD_NS		(100 * NSEC_PER_MSEC)

/* Light and overdue requests take it further ahead. Beyond this many leads, that is forgiven. */
#define LEADS_MAX	10

/* The weights of a cgroup that uses the disk are read this often. */
#define REREAD_NS	NSEC_PER_SEC

/* For this long after its last request, a party is expected back. */
#define MEMORY_NS	(2ULL * NSEC_PER_SEC)

#define CLASSES		(BIT(STEADY_PARTY_REALTIME) | BIT(STEADY_PARTY_IDLE))

struct workqueue_struct *steady_weights_wq;

void steady_parties_init(struct steady_parties *parties, work_func_t read_weights)
{
	BUILD_BUG_ON(order_base_2(STEADY_PARTIES) > STEADY_RQ_PARTY_BITS);
	INIT_WORK(&parties->work, read_weights);
}

static bool steady_party_is_expected(const struct steady_party *party, u64 now)
{
	return party->requests || now < party->left_ns + MEMORY_NS;
}

static void steady_parties_apportion(struct steady_parties *parties, u64 now)
{
	const struct steady_lineage *rivals[STEADY_PARTIES];
	unsigned int count = 0, own = 0, i;
	unsigned long cgroups = 0;

	parties->weighted = false;
	for (i = 0; i < STEADY_PARTIES; i++) {
		struct steady_party *party = &parties->all[i];

		party->portion = 0;
		if ((BIT(i) & CLASSES) || !steady_party_is_expected(party, now))
			continue;
		cgroups |= BIT(i);
		rivals[count++] = &party->lineage;
		parties->weighted |= steady_lineage_is_weighted(&party->lineage);
	}
	if (!parties->weighted)
		return;

	for_each_set_bit(i, &cgroups, STEADY_PARTIES)
		parties->all[i].portion = steady_portion(rivals, count, own++);
}

void steady_party_set_lineage(struct steady_disk *disk, unsigned int party,
			      const struct steady_lineage *lineage, u64 now)
{
	lockdep_assert_held(&disk->lock);

	disk->parties.all[party].lineage = *lineage;
	disk->parties.all[party].unread = NULL;
	steady_parties_apportion(&disk->parties, now);
}

/* The party of @css, or the root's if all are taken. */
static unsigned int steady_party_find(struct steady_parties *parties,
				      const struct cgroup_subsys_state *css, u64 now)
{
	unsigned int spare = STEADY_PARTY_ROOT;

	for (unsigned int i = STEADY_PARTY_CGROUPS; i < STEADY_PARTIES; i++) {
		const struct steady_party *party = &parties->all[i];

		if (party->id == steady_css_id(css))
			return i;
		if (!party->id || (!party->unread && !steady_party_is_expected(party, now)))
			spare = i;
	}
	if (spare != STEADY_PARTY_ROOT)
		parties->all[spare] = (struct steady_party) { .id = steady_css_id(css) };
	return spare;
}

static unsigned int steady_party_of_cgroup(struct steady_disk *disk, struct request *rq, u64 now)
{
	struct cgroup_subsys_state *css = rq->bio ? steady_bio_css(rq->bio) : NULL;
	unsigned int i = css ? steady_party_find(&disk->parties, css, now) : STEADY_PARTY_ROOT;
	struct steady_party *party = &disk->parties.all[i];

	if (i == STEADY_PARTY_ROOT || party->unread || now < party->reread_ns)
		return i;

	css_get(css);
	party->unread = css;
	party->reread_ns = now + REREAD_NS;
	kref_get(&disk->ref);
	if (!queue_work(steady_weights_wq, &disk->parties.work))
		steady_disk_put(disk);
	return i;
}

static unsigned int steady_party_of(struct steady_disk *disk, struct request *rq, u64 now)
{
	switch (IOPRIO_PRIO_CLASS(req_get_ioprio(rq))) {
	case IOPRIO_CLASS_RT:
		return STEADY_PARTY_REALTIME;
	case IOPRIO_CLASS_IDLE:
		return STEADY_PARTY_IDLE;
	default:
		return steady_party_of_cgroup(disk, rq, now);
	}
}

/* How long the disk is kept for a party's next request. */
static u64 steady_party_grace_ns(const struct steady_disk *disk)
{
	return steady_estimate_seeks(&disk->estimate) ? STEADY_THINK_NS : 0;
}

static u64 steady_party_clock_ns(const struct steady_party *party, u64 time_ns)
{
	return div_u64(time_ns * STEADY_PORTION_WHOLE, party->portion);
}

static void steady_party_charge(struct steady_party *party, u64 time_ns)
{
	if (party->portion)
		party->clock_ns += steady_party_clock_ns(party, time_ns);
}

/* Clocks may wrap. */
static s64 steady_party_ahead_ns(const struct steady_parties *parties,
				 const struct steady_party *party)
{
	return party->clock_ns - parties->clock_ns;
}

void steady_party_assign(struct steady_disk *disk, struct request *rq, u64 now)
{
	unsigned int i = steady_party_of(disk, rq, now);
	struct steady_parties *parties = &disk->parties;
	struct steady_party *party = &parties->all[i];

	steady_rq(rq)->party = i;
	if (i == STEADY_PARTY_REALTIME)
		parties->realtime_until_ns = now + MEMORY_NS;
	if (i != STEADY_PARTY_IDLE)
		parties->busy_until_ns = now + MEMORY_NS;
	if (party->requests || (BIT(i) & CLASSES))
		return;

	/* It pays for the time that the disk was kept for it, and saves none up while away. */
	if (!disk->inflight.count && now < party->left_ns + steady_party_grace_ns(disk))
		steady_party_charge(party, now - party->left_ns);
	if (!party->portion || steady_party_ahead_ns(parties, party) < 0)
		party->clock_ns = parties->clock_ns;

	party->left_ns = now;
	if (parties->weighted && !party->portion)
		steady_parties_apportion(parties, now);
}

void steady_party_enter(struct steady_parties *parties, const struct steady_rq *state)
{
	parties->all[state->party].requests++;
	parties->present |= BIT(state->party);
}

void steady_party_leave(struct steady_parties *parties, const struct steady_rq *state)
{
	parties->all[state->party].requests--;
}

void steady_party_finish(struct steady_parties *parties, const struct steady_rq *state, u64 time_ns,
			 u64 now)
{
	steady_party_leave(parties, state);
	steady_party_charge(&parties->all[state->party], time_ns);
	parties->all[state->party].left_ns = now;
}

/* Drops those that have gone. Returns when the next may have, if no completion will tell. */
static u64 steady_parties_prune(struct steady_disk *disk, u64 now)
{
	struct steady_parties *parties = &disk->parties;
	u64 next = now + STEADY_LOST_NS;
	unsigned int i;

	for_each_set_bit(i, &parties->present, STEADY_PARTIES) {
		u64 gone = parties->all[i].left_ns + steady_party_grace_ns(disk);

		if (parties->all[i].requests)
			continue;
		if (now >= gone)
			parties->present &= ~BIT(i);
		else
			next = min(next, gone);
	}
	return next;
}

/* Those of @cgroups that are too far ahead of the last. */
static unsigned long steady_parties_ahead(struct steady_parties *parties, unsigned long cgroups)
{
	unsigned long ahead = 0;
	s64 least = S64_MAX;
	unsigned int i;

	for_each_set_bit(i, &cgroups, STEADY_PARTIES) {
		if (parties->all[i].portion)
			least = min(least, steady_party_ahead_ns(parties, &parties->all[i]));
	}
	if (least == S64_MAX)
		return 0;
	parties->clock_ns += least;

	for_each_set_bit(i, &cgroups, STEADY_PARTIES) {
		struct steady_party *party = &parties->all[i];
		s64 lead;

		if (!party->portion)
			continue;
		lead = steady_party_clock_ns(party, LEAD_NS);
		if (steady_party_ahead_ns(parties, party) > lead)
			ahead |= BIT(i);
		if (steady_party_ahead_ns(parties, party) > LEADS_MAX * lead)
			party->clock_ns = parties->clock_ns + LEADS_MAX * lead;
	}
	return ahead;
}

void steady_parties_choose(struct steady_disk *disk, u64 now)
{
	struct steady_parties *parties = &disk->parties;
	u64 next = steady_parties_prune(disk, now);
	unsigned long cgroups = parties->present & ~CLASSES;

	lockdep_assert_held(&disk->lock);

	parties->outranked = 0;
	parties->ahead = 0;
	if (parties->present & BIT(STEADY_PARTY_REALTIME)) {
		parties->outranked = parties->present & ~BIT(STEADY_PARTY_REALTIME);
		parties->expect_betters = false;
	} else if (cgroups) {
		parties->outranked = parties->present & BIT(STEADY_PARTY_IDLE);
		parties->ahead = parties->weighted ? steady_parties_ahead(parties, cgroups) : 0;
		parties->expect_betters = now < parties->realtime_until_ns;
	} else {
		parties->expect_betters = now < parties->busy_until_ns;
	}

	if (!parties->outranked && !parties->ahead)
		return;
	if (steady_inflight_has_lost(&disk->inflight, now)) {
		parties->outranked = 0;
		parties->ahead = 0;
	} else {
		steady_disk_run_at(disk, next);
	}
}

bool steady_party_may_go(const struct steady_parties *parties, struct request *rq)
{
	const struct steady_rq *state = steady_rq(rq);

	/* Other flushes wait for the data of one that has begun. */
	if (state->lane == STEADY_LANE_LIGHT)
		return !(parties->outranked & BIT(state->party)) || (rq->rq_flags & RQF_FLUSH_SEQ);
	return !((parties->outranked | parties->ahead) & BIT(state->party));
}
