// SPDX-License-Identifier: GPL-2.0
/*
 * The table of viewings, and those who watch it.
 *
 * Every reader of an observed file has a viewing, whether or not anyone will give it a stream.
 * Without one it holds no file and no mount. It is remembered after its last close, since the
 * next open may go on with it, until newer ones need the room.
 */
#include <linux/cred.h>
#include <linux/hashtable.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "stream/read.h"
#include "stream/viewing.h"

/* Viewings without a stream: in all, and of one file, whose reads each look at all of them. */
#define VIEWINGS_MAX		8192
#define VIEWINGS_PER_FILE	256

/* A viewing keeps its process's cgroup in memory. */
#define REMEMBERED_NS		(600ULL * NSEC_PER_SEC)

#define WATCHERS_PER_USER	256

static DEFINE_HASHTABLE(by_id, 10);
static DEFINE_HASHTABLE(by_file, 10);
static LIST_HEAD(viewings);
static unsigned int nr_viewings;
static u64 last_id;

static LIST_HEAD(watchers);

static void steady_viewer_take_current(struct steady_viewer *viewer, const struct file *file)
{
	struct task_struct *task = current;

	steady_owner_init(&viewer->owner, 0);
	viewer->user = steady_file_opener(file);
	viewer->is_kernel = current->flags & PF_KTHREAD;

	rcu_read_lock();
	for (unsigned int i = 0; i < STEADY_ANCESTORS && task->tgid && pid_alive(task); i++) {
		viewer->ancestors[i] = task->tgid;
		task = rcu_dereference(task->real_parent);
	}
	rcu_read_unlock();
}

struct steady_viewing *steady_viewing_create(struct file *file, u64 position)
{
	struct steady_viewing *viewing = kzalloc(sizeof(*viewing), GFP_NOWAIT | __GFP_NOWARN);
	char *name = viewing ? steady_file_name(file) : NULL;

	if (!name) {
		kfree(viewing);
		return NULL;
	}
	viewing->holders = 1;
	viewing->name = name;
	INIT_LIST_HEAD(&viewing->segments);
	viewing->first.key = steady_file_key(file);
	viewing->first.size = steady_file_size(file);
	viewing->at = &viewing->first;
	viewing->place.position = position;
	viewing->habits.last_ns = ktime_get_ns();
	steady_viewer_take_current(&viewing->viewer, file);
	return viewing;
}

void steady_viewing_put(struct steady_viewing *viewing)
{
	lockdep_assert_held(&steady_observe_lock);

	if (--viewing->holders)
		return;
	steady_owner_put(&viewing->viewer.owner);
	kfree(viewing->name);
	kfree(viewing);
}

struct hlist_head *steady_segments_of(const struct steady_file_key *key)
{
	return &by_file[hash_ptr(key->mapping, HASH_BITS(by_file))];
}

void steady_segment_add(struct steady_viewing *viewing, struct steady_segment *segment)
{
	segment->viewing = viewing;
	list_add_tail(&segment->node, &viewing->segments);
	hlist_add_head(&segment->file_node, steady_segments_of(&segment->key));
}

void steady_viewing_forget(struct steady_viewing *viewing)
{
	struct steady_segment *segment;

	if (!viewing->id)
		return;
	viewing->id = 0;
	hash_del(&viewing->id_node);
	list_del(&viewing->node);
	nr_viewings--;
	list_for_each_entry(segment, &viewing->segments, node)
		hash_del(&segment->file_node);
	steady_viewing_put(viewing);
}

void steady_viewings_forget_all(void)
{
	struct steady_viewing *viewing, *next;

	list_for_each_entry_safe(viewing, next, &viewings, node)
		steady_viewing_forget(viewing);
}

static void steady_viewings_trim(u64 now)
{
	struct steady_viewing *viewing, *next;

	list_for_each_entry_safe(viewing, next, &viewings, node) {
		if (viewing->is_claimed)
			continue;
		if (nr_viewings < VIEWINGS_MAX && now < viewing->habits.last_ns + REMEMBERED_NS)
			break;
		steady_viewing_forget(viewing);
	}
}

static void steady_viewings_trim_file(const struct steady_file_key *key)
{
	struct steady_viewing *oldest = NULL;
	const struct steady_segment *segment;
	unsigned int count = 0;

	hlist_for_each_entry(segment, steady_segments_of(key), file_node) {
		if (!steady_file_key_eq(&segment->key, key) || segment->viewing->is_claimed)
			continue;
		count++;
		if (!oldest || segment->viewing->habits.last_ns < oldest->habits.last_ns)
			oldest = segment->viewing;
	}
	if (count >= VIEWINGS_PER_FILE)
		steady_viewing_forget(oldest);
}

void steady_viewing_add(struct steady_viewing *viewing)
{
	lockdep_assert_held(&steady_observe_lock);

	steady_viewings_trim(viewing->habits.last_ns);
	steady_viewings_trim_file(&viewing->first.key);

	viewing->id = ++last_id;
	hash_add(by_id, &viewing->id_node, viewing->id);
	list_add_tail(&viewing->node, &viewings);
	nr_viewings++;
	steady_segment_add(viewing, &viewing->first);
}

void steady_viewing_touch(struct steady_viewing *viewing)
{
	if (viewing->id)
		list_move_tail(&viewing->node, &viewings);
}

static bool steady_viewing_is_for(const struct steady_viewing *viewing, kuid_t user, bool may_all)
{
	return may_all || uid_eq(viewing->viewer.owner.uid, user);
}

struct steady_viewing *steady_viewing_find(u64 id, kuid_t user, bool may_all)
{
	struct steady_viewing *viewing;

	lockdep_assert_held(&steady_observe_lock);

	hash_for_each_possible(by_id, viewing, id_node, id) {
		if (viewing->id == id)
			return steady_viewing_is_for(viewing, user, may_all) ? viewing :
									       ERR_PTR(-EPERM);
	}
	return ERR_PTR(-ESRCH);
}

struct steady_stream *steady_viewing_stream(const struct steady_viewing *viewing)
{
	return viewing->stream && READ_ONCE(viewing->stream->admitted) ? viewing->stream : NULL;
}

void steady_viewing_describe(const struct steady_viewing *viewing, struct steady_viewing_info *info)
{
	const struct steady_segment *at = viewing->at,
				    *last = list_last_entry(&viewing->segments, typeof(*last), node);
	const struct steady_stream *stream = steady_viewing_stream(viewing);
	const struct steady_habits *habits = &viewing->habits;
	const struct steady_viewer *viewer = &viewing->viewer;
	u64 now = ktime_get_ns(), last_ns = habits->calls ? now : habits->last_ns;

	*info = (struct steady_viewing_info) {
		.id = info->id,
		.name = info->name,
		.name_size = info->name_size,
		.state = (habits->is_reopened ? STEADY_VIEWING_REOPENED : 0) |
			 (viewer->is_kernel ? STEADY_VIEWING_KERNEL : 0),
		.stream = stream ? stream->id : 0,
		.rate = stream ? READ_ONCE(stream->demand.rate) : 0,
		.inode = at->key.inode,
		.fs_major = MAJOR(at->key.device),
		.fs_minor = MINOR(at->key.device),
		.size = at->size,
		.position = steady_excess(viewing->place.position, at->base),
		.age_ns = habits->first_ns ? now - habits->first_ns : 0,
		.run_ns = habits->first_ns ? last_ns - habits->run_from_ns : 0,
		.idle_ns = now - last_ns,
		.gap_ns = habits->gap_ns,
		.busy_ns = habits->busy_ns + last_ns - habits->last_ns,
		.wait_ns = habits->wait_ns,
		.read_bytes = habits->read_bytes,
		.passed_bytes = habits->passed_bytes,
		.ahead_bytes = steady_excess(last->base + last->size, viewing->place.position),
		.gaps = habits->gaps,
		.waits = habits->waits,
		.jumps = habits->jumps,
		.opens = viewing->opens,
		.file = at->number,
		.files = last->number + 1,
		.pid = pid_vnr(viewer->owner.pid),
		.uid = from_kuid_munged(current_user_ns(), viewer->user),
	};
	strscpy_pad(info->comm, viewer->owner.comm, sizeof(info->comm));
}

static bool steady_watcher_hears(const struct steady_watcher *watcher,
				 const struct steady_viewing *viewing)
{
	if (!steady_viewing_is_for(viewing, watcher->user, watcher->hears_all))
		return false;
	for (unsigned int i = 0; watcher->ancestor && i < STEADY_ANCESTORS; i++) {
		if (viewing->viewer.ancestors[i] == watcher->ancestor)
			return true;
	}
	return !watcher->ancestor;
}

void steady_viewing_announce(struct steady_viewing *viewing, u64 now)
{
	struct steady_watcher *watcher;

	if (!viewing->id || now < viewing->habits.announced_ns + STEADY_ANNOUNCE_NS)
		return;
	viewing->habits.announced_ns = now;

	list_for_each_entry(watcher, &watchers, node) {
		if (steady_watcher_hears(watcher, viewing) && kfifo_put(&watcher->ids, viewing->id))
			wake_up_interruptible_poll(&watcher->readers, EPOLLIN);
	}
}

int steady_watcher_add(struct steady_watcher *watcher)
{
	const struct steady_watcher *other;
	unsigned int count = 0;

	spin_lock(&steady_observe_lock);
	list_for_each_entry(other, &watchers, node)
		count += uid_eq(other->user, watcher->user);
	if (count < WATCHERS_PER_USER)
		list_add_tail(&watcher->node, &watchers);
	spin_unlock(&steady_observe_lock);
	return count < WATCHERS_PER_USER ? 0 : -EMFILE;
}

void steady_watcher_remove(struct steady_watcher *watcher)
{
	spin_lock(&steady_observe_lock);
	list_del(&watcher->node);
	spin_unlock(&steady_observe_lock);
}
