// SPDX-License-Identifier: GPL-2.0
#include "cluster/node/node.h"
#include "cluster/node/view_sync.h"

#define RETRY_NS (NSEC_PER_SEC / 10)

/* A list comes in pages, and is put in place only when it is whole. */
struct listing {
	struct etcd_listener listener;
	struct etcd_entry *entries;
	size_t count;
};

static void gather(struct etcd_listener *listener, const struct etcd_entry *entries, size_t count)
{
	struct listing *listing = container_of(listener, struct listing, listener);

	listing->entries = alloc_array(listing->entries, listing->count + count, sizeof(*entries));
	for (size_t i = 0; i < count; i++)
		listing->entries[listing->count++] =
			(struct etcd_entry){ alloc_printf("%s", entries[i].key),
					     json_object_get(entries[i].value), entries[i].created,
					     entries[i].modified };
}

static void apply_locked(const struct etcd_entry *entries, size_t count)
{
	for (size_t i = 0; i < count; i++)
		view_apply(&node.view, &entries[i]);
	pthread_cond_broadcast(&node.changed);
}

static void apply(struct etcd_listener *listener, const struct etcd_entry *entries, size_t count)
{
	(void)listener;
	pthread_mutex_lock(&node.lock);
	apply_locked(entries, count);
	pthread_mutex_unlock(&node.lock);
}

static bool list(int64_t *revision)
{
	struct listing listing = { .listener.take = gather };
	const bool is_whole = etcd_list("", &listing.listener, revision, &(struct error_text){ 0 });

	if (is_whole) {
		pthread_mutex_lock(&node.lock);
		view_clear(&node.view);
		node.view.revision = *revision;
		node.is_listed = true;
		apply_locked(listing.entries, listing.count);
		pthread_mutex_unlock(&node.lock);
	}
	for (size_t i = 0; i < listing.count; i++) {
		free(listing.entries[i].key);
		json_object_put(listing.entries[i].value);
	}
	free(listing.entries);
	return is_whole;
}

static bool is_listed(void)
{
	bool listed;

	pthread_mutex_lock(&node.lock);
	listed = node.is_listed;
	pthread_mutex_unlock(&node.lock);
	return listed;
}

static bool goes_on(struct etcd_listener *listener)
{
	(void)listener;
	return !stopping && is_listed();
}

void *view_sync(void *nothing)
{
	struct etcd_listener listener = { apply, goes_on };
	bool can_resume = false;
	int64_t revision = 0;

	do
		can_resume = ((can_resume && is_listed()) || list(&revision)) &&
			     etcd_watch(&revision, &listener);
	while (node_rest(RETRY_NS));
	return nothing;
}
