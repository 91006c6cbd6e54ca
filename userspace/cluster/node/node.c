// SPDX-License-Identifier: GPL-2.0
#include "cluster/node/node.h"
#include "shared/util/clock.h"

#define RETRY_NS (NSEC_PER_SEC / 10)

struct node node = { .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER };

bool node_await(int64_t revision, int64_t until_ns)
{
	while (node.view.revision < revision && !stopping &&
	       clock_wait(&node.changed, &node.lock, until_ns))
		;
	return node.view.revision >= revision;
}

bool node_rest(int64_t ns)
{
	locked(&node.lock, node_await(INT64_MAX, clock_now_ns() + ns));
	return !stopping;
}

static void apply(const struct etcd_entries *entries)
{
	guard(&node.lock);
	view_apply_all(&node.view, entries);
	pthread_cond_broadcast(&node.changed);
}

/* A list comes in pages, and is put in place only when it is whole. */
static bool list(int64_t *revision)
{
	struct etcd_entries entries = { 0 };
	const bool is_whole = etcd_list("", &entries, revision, &(struct error_text){ 0 });

	if (is_whole) {
		guard(&node.lock);
		view_clear(&node.view);
		node.view.revision = *revision;
		node.is_listed = true;
		view_apply_all(&node.view, &entries);
		pthread_cond_broadcast(&node.changed);
	}
	etcd_entries_free(&entries);
	return is_whole;
}

static bool goes_on(void)
{
	return !stopping && locked(&node.lock, node.is_listed);
}

void *view_sync(void *nothing)
{
	bool can_resume = false;
	int64_t revision = 0;

	do
		can_resume =
			((can_resume && locked(&node.lock, node.is_listed)) || list(&revision)) &&
			etcd_watch(&revision, apply, goes_on);
	while (node_rest(RETRY_NS));
	return nothing;
}
