// SPDX-License-Identifier: GPL-2.0
/*
 * Indexes stay in memory, since to read one from a full disk would hold up a start. Those
 * that have been used least lately give way.
 */
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <string.h>

#include "shared/probe/client.h"
#include "shared/title/catalogue.h"
#include "shared/title/files.h"
#include "shared/util/scoped.h"
#include "shared/util/clock.h"
#include "shared/util/thread.h"

#define BUCKETS 1024
#define HELPERS_MAX 4
/* A file up to this size is indexed while its first request waits. */
#define SMALL_BYTES (16 * MIB)
#define BACKLOG_MAX 1024
/* A file that has no index may have been given one, and a failure may pass. */
#define DOUBT_NS (60 * NSEC_PER_SEC)

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static TAILQ_HEAD(, title) titles = TAILQ_HEAD_INITIALIZER(titles);
static LIST_HEAD(bucket, title) buckets[BUCKETS];
static size_t memory, memory_limit;
static const char *cache_directory;
/* Paths that wait for an index. */
static struct words backlog;
static pthread_t worker;
static sem_t helpers;

bool is_same_version(const struct stat *one, const struct stat *other)
{
	return is_same_inode(one, other) && one->st_size == other->st_size &&
	       steady_modified_ns(one) == steady_modified_ns(other);
}

static size_t memory_of(const struct title *title)
{
	return sizeof(*title) + (title->index ? title->index->memory : 0) + title->more_memory;
}

static void free_if_unused(struct title *title)
{
	if (title->holders || title->is_listed)
		return;
	steady_index_free(title->index);
	if (title->free_more)
		title->free_more(title);
	free(title);
}

static void unlist(struct title *title)
{
	TAILQ_REMOVE(&titles, title, by_use);
	LIST_REMOVE(title, by_inode);
	memory -= memory_of(title);
	title->is_listed = false;
	free_if_unused(title);
}

static struct title *find(const struct stat *status)
{
	struct title *title;

	LIST_FOREACH(title, &buckets[status->st_ino % BUCKETS], by_inode)
	if (is_same_inode(&title->status, status))
		break;
	return title;
}

/* In place of any other of its file. */
static void list(struct title *title)
{
	struct title *old = find(&title->status), *next;

	if (old)
		unlist(old);
	title->is_listed = true;
	memory += memory_of(title);
	TAILQ_INSERT_TAIL(&titles, title, by_use);
	LIST_INSERT_HEAD(&buckets[title->status.st_ino % BUCKETS], title, by_inode);

	for (old = TAILQ_FIRST(&titles); old && memory > memory_limit; old = next) {
		next = TAILQ_NEXT(old, by_use);
		if (!old->holders)
			unlist(old);
	}
	pthread_cond_broadcast(&changed);
}

static struct title *take(const struct stat *status)
{
	struct title *title = find(status);

	if (!title || title->is_pending || !is_same_version(&title->status, status) ||
	    (title->expires_ns && clock_now_ns() > title->expires_ns))
		return NULL;
	TAILQ_REMOVE(&titles, title, by_use);
	TAILQ_INSERT_TAIL(&titles, title, by_use);
	title->holders++;
	return title;
}

struct title *title_of_rate(const struct stat *status, uint64_t rate)
{
	struct title *title = alloc_zeroed(sizeof(*title));

	*title = (struct title){ *status, TITLE_RATED, .rate = rate, .holders = 1 };
	return title;
}

struct title *title_hold(struct title *title)
{
	guard(&lock);
	title->holders++;
	return title;
}

void title_put(struct title *title)
{
	if (!title)
		return;
	guard(&lock);
	title->holders--;
	free_if_unused(title);
}

struct title *catalogue_recall(const struct stat *status)
{
	guard(&lock);
	return take(status);
}

void catalogue_publish(struct title *title, struct title *stand_in)
{
	if (title->index) {
		title->state = TITLE_INDEXED;
		title->rate = title->index->summary.mean_rate;
	} else if (title->state != TITLE_NOT_MEDIA && !title->expires_ns) {
		title->expires_ns = clock_now_ns() + DOUBT_NS;
	}
	locked(&lock, list(title));
	title_put(stand_in);
}

static void ask_for_index(const char *path)
{
	size_t i = 0;

	guard(&lock);
	while (i < backlog.count && strcmp(backlog.items[i], path) != 0)
		i++;
	if (i == backlog.count && i < BACKLOG_MAX)
		words_add(&backlog, alloc_printf("%s", path));
	pthread_cond_broadcast(&changed);
}

static bool goes_on(const char *name, unsigned int percent)
{
	(void)name, (void)percent;
	return !stopping;
}

/* Returns whether that settles what the file is. */
static bool load_index(struct title *title, const struct index_home *home)
{
	int ret = steady_index_find(home, &title->index);
	struct steady_index *own;

	if (!ret || ret == -ENODATA)
		return !ret;

	ret = steady_index_read(home->fd, &own);
	steady_index_free(own);
	if (ret && ret != -EBADMSG && ret != -EPROTONOSUPPORT)
		return false;
	title->state = TITLE_DAMAGED;
	error_set(&title->why, ret == -EPROTONOSUPPORT ? "it is from a later version of steady" :
							 "it is damaged or cut short");
	return true;
}

static void keep_index(const struct index_home *home, const struct steady_index *index)
{
	static atomic_flag has_warned = ATOMIC_FLAG_INIT;
	char path[PATH_MAX];
	const int ret = sidecar_store(home, SIDECAR_CACHE, index, path);

	if (ret && !atomic_flag_test_and_set(&has_warned))
		report("warning: cannot write %s: %s; indexes last until the server stops, or see --cache",
		       path, strerror(-ret));
}

static void run_helper(struct title *title, const struct index_home *home, bool indexes)
{
	struct probe_job job = { home->fd, home->path, .observe = goes_on };
	int ret;

	while (sem_wait(&helpers))
		;
	ret = indexes ? probe_index(&job, &title->index) : probe_rate(&job, &title->rate);
	sem_post(&helpers);

	if (title->index)
		keep_index(home, title->index);
	if (ret)
		title->state = ret == -EMEDIUMTYPE ? TITLE_NOT_MEDIA : TITLE_UNKNOWN;
	title->why = job.why;
}

enum effort {
	EFFORT_LOAD,
	EFFORT_QUICK,
	EFFORT_FULL
};

static struct title *examine(int fd, const char *path, const struct stat *status,
			     enum effort effort)
{
	auto_free char *absolute = alloc_printf("%s/%s", root_path(), path);
	const struct index_home home = { fd, absolute, cache_directory };
	struct title *title = title_of_rate(status, 0);
	const uint64_t size = status->st_size;

	if (mime_type_of(path)->nature == MIME_OTHER) {
		title->state = TITLE_NOT_MEDIA;
		error_set(&title->why, "it is neither video nor sound");
	} else if (!load_index(title, &home) && effort != EFFORT_LOAD) {
		run_helper(title, &home, effort == EFFORT_FULL || size <= SMALL_BYTES);
	}
	return title;
}

struct title *catalogue_take(const struct stat *status, struct title **stand_in)
{
	struct title *title;

	guard(&lock);
	while ((title = find(status)) && title->is_pending)
		pthread_cond_wait(&changed, &lock);
	title = take(status);
	if (!title) {
		*stand_in = title_of_rate(status, 0);
		(*stand_in)->is_pending = true;
		list(*stand_in);
	}
	return title;
}

struct title *catalogue_load(int fd, const char *path, const struct stat *status)
{
	struct title *stand_in = NULL, *title = catalogue_take(status, &stand_in);

	if (title)
		return title;

	title = examine(fd, path, status, EFFORT_QUICK);
	catalogue_publish(title, stand_in);

	/* A recording that was cut off may not say how long it is, and still have frames. */
	if (!title->index && title->state != TITLE_DAMAGED &&
	    title->status.st_size > (off_t)SMALL_BYTES && mime_type_of(path)->nature != MIME_OTHER)
		ask_for_index(path);
	return title;
}

static void look_at(const char *path, enum effort effort)
{
	struct stat status;
	auto_close const int fd = root_open(path, &status);
	struct title *title = fd < 0 ? NULL : catalogue_recall(&status);

	if (fd >= 0 && !(title && title->index)) {
		title_put(title);
		title = examine(fd, path, &status, effort);
		if (title->index)
			catalogue_publish(title, NULL);
		else if (effort == EFFORT_FULL && !stopping)
			report("cannot index %s: %s", path, title->why.text);
	}
	title_put(title);
}

/* Half of the memory is left for the titles that are asked for. */
static bool may_load_more(void)
{
	guard(&lock);
	return memory < memory_limit / 2 && !stopping;
}

/* The path stays in the backlog while it is worked on. */
static const char *await_work(const char *done)
{
	guard(&lock);
	if (done) {
		free(backlog.items[0]);
		memmove(backlog.items, backlog.items + 1, --backlog.count * sizeof(*backlog.items));
	}
	while (!backlog.count && !stopping)
		pthread_cond_wait(&changed, &lock);
	return stopping ? NULL : backlog.items[0];
}

static void *work(void *nothing)
{
	struct words paths = { 0 };

	listing_take(&paths, NULL);
	for (size_t i = 0; i < paths.count && may_load_more(); i++)
		look_at(paths.items[i], EFFORT_LOAD);
	words_free(&paths);

	for (const char *path = NULL; (path = await_work(path));)
		look_at(path, EFFORT_FULL);
	return nothing;
}

enum exit_status catalogue_start(const char *cache, uint64_t memory_bytes)
{
	int ret;

	cache_directory = cache;
	memory_limit = memory_bytes;
	sem_init(&helpers, false, HELPERS_MAX);
	ret = pthread_create(&worker, NULL, work, NULL);
	return ret ? fail_errno(ret, "cannot start a thread") : EXIT_OK;
}

void catalogue_stop(void)
{
	locked(&lock, pthread_cond_broadcast(&changed));
	pthread_join(worker, NULL);
}
