// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "shared/follow/timer.h"
#include "shared/follow/viewing.h"
#include "shared/follow/viewings.h"
#include "shared/probe/protocol.h"
#include "shared/util/clock.h"
#include "shared/util/scoped.h"

/* Announcements gather for so long between reads, so that a scan does not wake us for each file. */
#define REST_NS (10 * NSEC_PER_MSEC)
#define IDS_AT_ONCE 1024
#define LOOKUPS_NS (50 * NSEC_PER_MSEC)

/* One that is silent for longer, or is the oldest of too many, starts over if it comes back. */
#define SILENCE_NS (STEADY_LEAD_MAX_NS + STEADY_VIEWING_IDLE_NS)
#define VIEWINGS_MAX 2048

/* A burst is announced with its first call, so a window of its pace begins and ends after that. */
#define CALL_BYTES (64 * KIB)

static sd_event_source *watcher;
static size_t nr_viewings;

static void drop(struct viewing *viewing)
{
	const struct subject subject = viewing_subject(viewing);

	/* Covers, subtitles and the like are nobody's film. */
	if (!viewing->has_had_stream && !viewing->is_succeeded &&
	    (viewing->info.size >= viewing->terms.min_size || viewing->series.is_known ||
	     is_media_name(viewing->path)))
		history_unserved(&subject, viewing->unserved);

	TAILQ_REMOVE(&viewing_table.all, viewing, link);
	nr_viewings--;
	words_free(&viewing->series.paths);
	free(viewing->terms.name);
	free(viewing->path);
	free(viewing);
}

static void expire(void);
static struct timer expiry = { .expire = expire };

static void expire(void)
{
	const int64_t now_ns = clock_now_ns();

	for (struct viewing *viewing = TAILQ_FIRST(&viewing_table.all), *next; viewing;
	     viewing = next) {
		const bool is_silent = now_ns - viewing->seen_ns > (int64_t)SILENCE_NS;

		next = TAILQ_NEXT(viewing, link);
		if (viewing->is_succeeded ||
		    (is_silent && !(viewing_refresh(viewing) && viewing->info.stream)))
			drop(viewing);
	}
	if (nr_viewings)
		timer_set(&expiry, now_ns + SILENCE_NS / 4);
	else
		playlists_forget();
}

static void make_place(void)
{
	struct viewing *oldest = TAILQ_FIRST(&viewing_table.all);

	while (oldest && oldest->info.stream && !oldest->is_succeeded)
		oldest = TAILQ_NEXT(oldest, link);
	if (nr_viewings >= VIEWINGS_MAX && oldest)
		drop(oldest);
}

/* A server's thread acts for the user who opened the file, and the process may be gone by now. */
static void read_actor(const struct steady_viewing_info *info, struct actor *actor)
{
	if (proc_read_actor(info->pid, actor) || strcmp(actor->comm, info->comm) != 0) {
		*actor = (struct actor){ .pid = info->pid, .real_user = info->uid };
		memcpy(actor->comm, info->comm, sizeof(actor->comm));
	}
	actor->effective_user = info->uid;
}

static const struct rule *find_rule(const struct steady_viewing_info *info,
				    const struct words *names)
{
	const struct rules *rules = &viewing_table.config->rules;
	struct actor actor;
	bool has_actor = false;

	for (const struct rule *rule = rules->items; rule < rules->items + rules->count; rule++) {
		if (rule->direction == DIRECTION_WRITE || !rule_covers_file(rule, names))
			continue;
		if (!rule->programs.count && !rule->nr_users && !rule->cgroups.count)
			return rule;
		if (!has_actor)
			read_actor(info, &actor);
		has_actor = true;
		if (rule_covers_actor(rule, &actor))
			return rule;
	}
	return NULL;
}

/* Where a new viewing stood after at most @bytes, however much it read before it was heard of. */
static struct pace_sample early_sample(const struct viewing *viewing, uint64_t bytes)
{
	const struct steady_viewing_info *info = &viewing->info;

	if (info->age_ns >= STEADY_ANNOUNCE_NS)
		return viewing_sample(viewing);
	return (struct pace_sample){ .at_ns = viewing->seen_ns - (int64_t)info->age_ns,
				     .read_bytes = MIN(info->read_bytes, bytes),
				     .passed_bytes = MIN(info->passed_bytes, bytes) };
}

static struct viewing *add(const struct steady_viewing_info *info, const char *path,
			   const struct rule *rule)
{
	struct viewing *viewing = alloc_zeroed(sizeof(*viewing));

	viewing->path = alloc_printf("%s", path);
	viewing->terms = (struct terms){
		.name = rule->name ? alloc_printf("%s", rule->name) : NULL,
		.is_auto = rule->is_auto,
		.is_excluded = rule->is_excluded,
		.rate = rule->rate,
		.min_size = rule->min_size,
		.priority = rule->priority,
		.probation_ns = rule->probation_ns,
	};
	viewing->base = rule->is_auto ? 0 : rule->rate;
	viewing->unserved = rule->is_excluded ? UNSERVED_EXCLUDED : UNSERVED_SCANNED;
	viewing->info = *info;
	viewing->seen_ns = clock_now_ns();
	viewing->waits_told = info->waits;
	viewing->trial = early_sample(viewing, 0);
	viewing->pace.last = early_sample(viewing, CALL_BYTES);

	make_place();
	TAILQ_INSERT_TAIL(&viewing_table.all, viewing, link);
	if (!nr_viewings++)
		timer_set(&expiry, viewing->seen_ns + SILENCE_NS);
	return viewing;
}

static void meet(const struct steady_viewing_info *info, const char *name)
{
	struct viewing *viewing = NULL;
	const struct rule *rule = NULL;
	struct words names = { 0 };

	mounts_add_inner_names(&viewing_table.config->mounts, viewed_file(info).device, name,
			       &names);
	if (names.count && is_playlist_name(name))
		playlist_note(names.items[0]);
	else if (names.count && !is_library_name(name))
		rule = find_rule(info, &names);
	if (rule)
		viewing = add(info, names.items[0], rule);
	words_free(&names);

	if (viewing && !rule->is_excluded && !info->stream) {
		struct viewing *joined;

		/* Its first read may be waiting already, whoever it turns out to be. */
		favour_grant(viewing);
		joined = viewing_link(viewing);
		if (joined) {
			favour_refund(viewing);
			viewing_attend(joined);
		}
	}
}

static struct viewing *find(uint64_t id)
{
	struct viewing *viewing = TAILQ_LAST(&viewing_table.all, viewing_list);

	while (viewing && viewing->info.id != id)
		viewing = TAILQ_PREV(viewing, viewing_list, link);
	return viewing;
}

static void hear(uint64_t id)
{
	char name[PATH_MAX];
	struct steady_viewing_info info = { .id = id,
					    .name = (uintptr_t)name,
					    .name_size = sizeof(name) };
	struct viewing *viewing = find(id);

	if (steady_get_viewing(viewing_table.watcher, &info, sizeof(info)) || info.pid == getpid())
		return;
	if (!strcmp(info.comm, PROBE_NAME)) {
		if (rate_cache_owns(info.pid) && info.age_ns < STEADY_ANNOUNCE_NS)
			favour_probe(id);
	} else if (viewing) {
		viewing_see(viewing, &info);
		TAILQ_REMOVE(&viewing_table.all, viewing, link);
		TAILQ_INSERT_TAIL(&viewing_table.all, viewing, link);
	} else {
		meet(&info, name);
	}
}

static void await_lookups(void);

static void on_lookups_due(void)
{
	for (struct viewing *viewing = TAILQ_FIRST(&viewing_table.all); viewing;
	     viewing = TAILQ_NEXT(viewing, link))
		if (viewing->series.lookup_ns)
			viewing_go_on(viewing);
	await_lookups();
}

static void await_lookups(void)
{
	static struct timer due = { .expire = on_lookups_due };
	struct viewing *viewing = TAILQ_FIRST(&viewing_table.all);

	while (viewing && !viewing->series.lookup_ns)
		viewing = TAILQ_NEXT(viewing, link);
	if (viewing)
		timer_set_by(&due, clock_now_ns() + LOOKUPS_NS);
}

/* All are heard before any gets a stream, since a later one may be the next file of an earlier. */
static void take_announcements(void)
{
	uint64_t ids[IDS_AT_ONCE];
	const ssize_t length = watcher ? read(viewing_table.watcher, ids, sizeof(ids)) : 0;
	const size_t count = MAX(length, 0) / sizeof(*ids);

	for (size_t i = 0; i < count; i++)
		hear(ids[i]);
	for (size_t i = 0; i < count; i++) {
		struct viewing *viewing = find(ids[i]);

		if (viewing && !viewing->is_succeeded && !viewing->terms.is_excluded)
			viewing_attend(viewing);
	}
	await_lookups();
}

static void resume(void)
{
	if (watcher)
		sd_event_source_set_enabled(watcher, SD_EVENT_ON);
}

static int on_announcements(sd_event_source *source, int fd, uint32_t events, void *context)
{
	static struct timer rested = { .expire = resume };
	const int64_t began_ns = follower_cpu_ns();
	int64_t rest_ns;

	(void)fd, (void)events, (void)context;
	take_announcements();
	rest_ns = (follower_cpu_ns() - began_ns) * (FOLLOWER_CPU_DIVISOR / 2 - 1);
	timer_set(&rested, clock_now_ns() + MAX(rest_ns, REST_NS));
	return sd_event_source_set_enabled(source, SD_EVENT_OFF);
}

int viewings_start(const struct follow_config *config, pid_t ancestor)
{
	const struct steady_watch request = { .ancestor = ancestor };
	int fd, ret;

	viewing_table.config = config;
	if (watcher)
		return 0;
	fd = steady_watch(&request, sizeof(request));
	ret = fd < 0 ? fd : loop_adopt(&watcher, fd, EPOLLIN, on_announcements);
	if (!ret)
		viewing_table.watcher = fd;
	return ret;
}

void viewings_watch(const char *path, uint32_t flags)
{
	auto_close const int place = watcher ? open(path, O_PATH | O_CLOEXEC) : -1;
	const struct steady_watch_fs request = { .fd = place, .flags = flags };

	if (place >= 0)
		steady_watch_fs(viewing_table.watcher, &request, sizeof(request));
}

static void drop_all(bool with_streams)
{
	for (struct viewing *viewing = TAILQ_FIRST(&viewing_table.all), *next; viewing;
	     viewing = next) {
		next = TAILQ_NEXT(viewing, link);
		if (with_streams || !viewing->info.stream)
			drop(viewing);
	}
}

void viewings_forget_rules(void)
{
	drop_all(false);
}

void viewings_end_streams(void)
{
	for (struct viewing *viewing = TAILQ_FIRST(&viewing_table.all); viewing;
	     viewing = TAILQ_NEXT(viewing, link))
		viewing_end_stream(viewing);
}

void viewings_stop(void)
{
	drop_all(true);
	playlists_forget();
	watcher = sd_event_source_disable_unref(watcher);
	viewing_table.watcher = -1;
}

bool viewings_await(struct file_id id)
{
	take_announcements();
	for (struct viewing *viewing = TAILQ_FIRST(&viewing_table.all); viewing;
	     viewing = TAILQ_NEXT(viewing, link))
		if (is_same_file(viewing_file(viewing), id) && !viewing->has_had_stream &&
		    !viewing->terms.is_excluded && viewing_refresh(viewing) &&
		    viewing->info.opens &&
		    viewing->info.age_ns < viewing->terms.probation_ns + 2 * STEADY_ANNOUNCE_NS)
			return true;
	return false;
}

static bool is_among(const char *path, const struct words *paths)
{
	for (size_t i = 0; i < paths->count; i++)
		if (!strcmp(paths->items[i], path))
			return true;
	return false;
}

bool viewings_expect(struct file_id id, const char *path)
{
	for (struct viewing *viewing = TAILQ_FIRST(&viewing_table.all); viewing;
	     viewing = TAILQ_NEXT(viewing, link)) {
		const struct steady_viewing_info *info = &viewing->info;
		struct series_step step;

		if (!info->stream || !(is_same_file(viewed_file(info), id) ||
				       is_among(path, &viewing->series.paths) ||
				       (series_find_step(viewing->path, path, &step) &&
					!step.is_doubtful && info->position >= info->size)))
			continue;
		if (viewing_refresh(viewing) && info->stream &&
		    (!info->opens || info->state & STEADY_VIEWING_REOPENED))
			return true;
	}
	return false;
}

bool viewings_make_room(dev_t device)
{
	return room_take_from_copy(device);
}
