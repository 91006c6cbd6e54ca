// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "shared/block/disk.h"
#include "shared/util/clock.h"
#include "shared/util/scoped.h"
#include "shared/util/units.h"
#include "shared/follow/history.h"
#include "shared/follow/lifetimes.h"
#include "shared/follow/stream_names.h"
#include "shared/follow/timer.h"

/* By then another program has published its stream's name, and an end under way has come. */
#define SECOND_LOOK_NS NSEC_PER_SEC
#define BATCH 64

struct lifetime {
	uint64_t id;
	/* 0 if it began unheard. */
	int64_t began_ns;
	/* Each may be NULL. A stream has a @last_file once it has gone on to another. */
	char *file, *last_file, *rule;
	/* Of the first file and of the last that was looked for; 0 if not known. */
	uint64_t first_inode, inode;
	uid_t user;
	bool is_guess;
	/* By history_begin(), whose names are better than those in /proc. */
	bool is_named;
	bool is_published;
	/* The module no longer lists it. */
	bool is_gone;
};

/* By rising id. */
static struct lifetime *lifetimes;
static size_t count;
static uint64_t last_ended_id;
static bool is_started, tells_all;

#define for_each_lifetime(each) \
	for (struct lifetime * (each) = lifetimes; (each) < lifetimes + count; (each)++)

static int compare_id(const void *key, const void *element)
{
	const struct lifetime *lifetime = element;
	const uint64_t *id = key;

	return (*id > lifetime->id) - (*id < lifetime->id);
}

static struct lifetime *find(uint64_t id)
{
	return count ? bsearch(&id, lifetimes, count, sizeof(*lifetimes), compare_id) : NULL;
}

bool lifetimes_has(uint64_t id)
{
	return find(id);
}

static struct lifetime *find_or_add(uint64_t id)
{
	struct lifetime *lifetime = find(id);

	if (lifetime)
		return lifetime;
	lifetime = ARRAY_APPEND(lifetimes, count);
	for (; lifetime > lifetimes && lifetime[-1].id > id; lifetime--)
		*lifetime = lifetime[-1];
	*lifetime = (struct lifetime){ .id = id };
	return lifetime;
}

static void forget(struct lifetime *lifetime)
{
	free(lifetime->file);
	free(lifetime->last_file);
	free(lifetime->rule);
	count--;
	memmove(lifetime, lifetime + 1, (lifetimes + count - lifetime) * sizeof(*lifetime));
}

static void withdraw_name(const struct lifetime *lifetime)
{
	if (lifetime->is_published)
		stream_name_withdraw(lifetime->id, lifetime->user);
}

static bool read_info(uint64_t id, struct steady_stream_info *info)
{
	return steady_list_streams(id - 1, info, 1, sizeof(*info)) == 1 && info->id == id;
}

static void set_name(struct lifetime *lifetime, const char *name)
{
	if (!lifetime->file) {
		lifetime->file = alloc_printf("%s", name);
	} else if (lifetime->last_file || strcmp(lifetime->file, name) != 0) {
		free(lifetime->last_file);
		lifetime->last_file = alloc_printf("%s", name);
	}
}

static void look_for_name(struct lifetime *lifetime, const struct steady_stream_info *info)
{
	/* A viewing's reserver names each of its files. Other streams move without a word. */
	const bool is_known = lifetime->is_named && info->kind & STEADY_STREAM_VIEWING;
	char name[PATH_MAX];

	if (!lifetime->first_inode)
		lifetime->first_inode = lifetime->inode = info->inode;
	if (lifetime->file && (is_known || lifetime->inode == info->inode))
		return;
	if (stream_name_find(info, name))
		return;
	set_name(lifetime, name);
	lifetime->inode = info->inode;
}

/* As much as it takes to find the file. */
static struct steady_stream_info info_of(const struct steady_event *event)
{
	return (struct steady_stream_info){ .id = event->id,
					    .inode = event->inode,
					    .fs_major = event->fs_major,
					    .fs_minor = event->fs_minor,
					    .pid = event->pid,
					    .uid = event->uid,
					    .fd = event->fd,
					    .kind = event->stream_kind };
}

void history_begin(uint64_t id, const struct subject *subject, bool is_guess)
{
	struct steady_stream_info info;
	const bool is_listed = is_started && read_info(id, &info);
	struct lifetime *lifetime;

	/* Its end may have been told already. */
	if (!is_started || (!is_listed && id <= last_ended_id && !find(id)))
		return;
	lifetime = find_or_add(id);
	lifetime->is_guess = is_guess;
	if (subject->rule && !lifetime->rule)
		lifetime->rule = alloc_printf("%s", subject->rule);
	if (!subject->file)
		return;
	if (!lifetime->is_named) {
		free(lifetime->file);
		lifetime->file = NULL;
	}
	lifetime->is_named = true;
	set_name(lifetime, subject->file);
	if (!is_listed)
		return;
	lifetime->inode = info.inode;
	lifetime->first_inode = lifetime->first_inode ?: info.inode;
	if (info.kind & STEADY_STREAM_VIEWING) {
		stream_name_publish(id, info.uid, subject->file);
		lifetime->user = info.uid;
		lifetime->is_published = true;
	}
}

/* A disk that has been removed has only its number left. */
const char *events_name_disk(dev_t number)
{
	static struct disk disk;

	if (disk_from_number(&disk, number))
		snprintf(disk.name, sizeof(disk.name), "%u:%u", major(number), minor(number));
	return disk.name;
}

struct subject lifetimes_subject(const struct steady_event *event)
{
	static char name[PATH_MAX];
	const struct steady_stream_info info = info_of(event);
	struct lifetime *lifetime = find(event->id);
	struct subject subject = { .file = name, .comm = event->comm, .pid = event->pid };

	subject.disk = events_name_disk(makedev(event->disk_major, event->disk_minor) ?:
						makedev(event->fs_major, event->fs_minor));
	if (lifetime) {
		look_for_name(lifetime, &info);
		subject.rule = lifetime->rule;
	}
	if (lifetime && lifetime->file)
		subject.file = lifetime->last_file ?: lifetime->file;
	else if (lifetime || stream_name_find(&info, name))
		snprintf(name, sizeof(name), "inode %llu", event->inode);
	return subject;
}

struct json_object *lifetimes_details(const struct steady_event *event)
{
	struct json_object *details = json_object_new_object();
	auto_free char *device = alloc_printf("%u:%u", event->fs_major, event->fs_minor);

	if (event->id)
		object_put_unsigned(details, "stream", event->id);
	object_put_unsigned(details, "uid", event->uid);
	object_put_text(details, "device", device);
	object_put_unsigned(details, "inode", event->inode);
	object_put_unsigned(details, "rate_bytes_per_second", event->rate);
	return details;
}

char *lifetimes_describe(struct json_object *stream)
{
	const uint64_t misses = row_number(stream, "misses");

	return alloc_printf("%s reserved%s, %" PRIu64 " miss%s, %s %s, %s beyond its rate",
			    format_rate(row_number(stream, "rate_bytes_per_second")).text,
			    row_number(stream, "guessed") ? " (a guess)" : "", misses,
			    misses == 1 ? "" : "es",
			    format_size(row_number(stream, "used_bytes")).text,
			    strcmp(row_text(stream, "kind"), "write") ? "read" : "written",
			    format_size(row_number(stream, "excess_bytes")).text);
}

/* As " after 1h32m". */
static struct quantity format_length(uint64_t ns)
{
	const unsigned int seconds = ns / NSEC_PER_SEC, minutes = seconds / 60;
	struct quantity length = { "" };

	if (minutes >= 60)
		snprintf(length.text, sizeof(length.text), " after %uh%02um", minutes / 60,
			 minutes % 60);
	else if (minutes)
		snprintf(length.text, sizeof(length.text), " after %um%02us", minutes,
			 seconds % 60);
	else if (ns)
		snprintf(length.text, sizeof(length.text), " after %.16s",
			 format_time((int64_t)ns).text);
	return length;
}

static struct json_object *details_of_end(const struct lifetime *lifetime,
					  const struct steady_event *event)
{
	struct json_object *details = lifetimes_details(event);

	object_put_text(details, "kind",
			event->stream_kind & STEADY_STREAM_WRITE ? "write" : "read");
	object_put_flag(details, "guessed", lifetime->is_guess);
	if (event->length_ns)
		object_put_unsigned(details, "length_ns", event->length_ns);
	object_put_unsigned(details, "misses", event->misses);
	object_put_unsigned(details, "used_bytes", event->used_bytes);
	object_put_unsigned(details, "excess_bytes", event->excess_bytes);
	object_put_flag(details, "series",
			lifetime->last_file || lifetime->first_inode != event->inode);
	if (lifetime->last_file)
		object_put_text(details, "last_file", lifetime->last_file);
	if (event->reason)
		object_put_text(details, "revoked", steady_revocation_text(event->reason));
	return details;
}

static void tell(const struct lifetime *lifetime, const struct steady_event *event, bool has_ended)
{
	const enum topic topic = has_ended ? TOPIC_END : TOPIC_RUNNING;
	struct json_object *details;
	struct subject subject;
	char *figures;

	if ((!tells_all && !event->misses && !event->excess_bytes) || !journal_admits(topic))
		return;
	subject = lifetimes_subject(event);
	subject.file = lifetime->file ?: subject.file;
	details = details_of_end(lifetime, event);
	figures = lifetimes_describe(details);
	journal_record(topic, &subject, details, "stream %llu %s%s: %s%s%s%s%s", event->id,
		       has_ended ? "ended" : "still runs", format_length(event->length_ns).text,
		       figures, event->reason ? "; it had lost its reservation: " : "",
		       event->reason ? steady_revocation_text(event->reason) : "",
		       lifetime->last_file ? "; its last file was " : "",
		       lifetime->last_file ?: "");
	free(figures);
}

static void tell_unheard_end(const struct lifetime *lifetime)
{
	if (tells_all && journal_admits(TOPIC_END))
		journal_write(TOPIC_END,
			      &(struct subject){ .file = lifetime->file, .rule = lifetime->rule },
			      "stream %" PRIu64
			      " ended among too many at once; its figures are lost",
			      lifetime->id);
}

static void look_again(void)
{
	struct steady_stream_info info;

	for (size_t i = count; i--;) {
		struct lifetime *lifetime = &lifetimes[i];

		if (lifetime->is_gone) {
			tell_unheard_end(lifetime);
			withdraw_name(lifetime);
			forget(lifetime);
		} else if (!lifetime->file && read_info(lifetime->id, &info)) {
			look_for_name(lifetime, &info);
		}
	}
}

static struct timer second_look = { .expire = look_again };

void lifetimes_begin(const struct steady_event *event)
{
	const struct steady_stream_info info = info_of(event);
	struct lifetime *lifetime = find_or_add(event->id);

	lifetime->began_ns = clock_now_ns();
	look_for_name(lifetime, &info);
	if (!lifetime->file)
		journal_remind(&second_look, clock_now_ns() + SECOND_LOOK_NS);
}

void lifetimes_end(const struct steady_event *event)
{
	struct lifetime *lifetime = find_or_add(event->id);

	last_ended_id = MAX(last_ended_id, event->id);
	tell(lifetime, event, true);
	if (event->stream_kind & STEADY_STREAM_VIEWING)
		stream_name_withdraw(event->id, event->uid);
	forget(lifetime);
}

/* Shows @take each leg of each stream. */
static void list_legs(void (*take)(const struct steady_stream_info *leg, void *context),
		      void *context)
{
	struct steady_stream_info batch[BATCH];
	uint64_t last_id = 0;

	for (int listed = BATCH; listed == BATCH;) {
		listed = steady_list_streams(last_id, batch, BATCH, sizeof(*batch));
		for (int i = 0; i < listed; i++) {
			take(&batch[i], context);
			last_id = batch[i].id;
		}
	}
}

static void take_up(const struct steady_stream_info *leg, void *context)
{
	struct lifetime *lifetime =
		tells_all && leg->id == leg->first_id ? find_or_add(leg->id) : find(leg->id);

	(void)context;
	if (!lifetime)
		return;
	lifetime->is_gone = false;
	look_for_name(lifetime, leg);
}

void lifetimes_recover(void)
{
	if (!is_started)
		return;
	for_each_lifetime(lifetime) lifetime->is_gone = true;
	list_legs(take_up, NULL);
	/* An earlier look would take a stream whose end is under way for lost. */
	if (second_look.source)
		sd_event_source_set_enabled(second_look.source, SD_EVENT_OFF);
	journal_remind(&second_look, clock_now_ns() + SECOND_LOOK_NS);
}

void lifetimes_start(bool is_for_all)
{
	is_started = true;
	last_ended_id = 0;
	tells_all = is_for_all;
	if (!is_for_all)
		return;
	stream_names_prune();
	list_legs(take_up, NULL);
}

/* @context has an event for each lifetime, which becomes what its end would say now. */
static void add_to_event(const struct steady_stream_info *leg, void *context)
{
	const struct lifetime *lifetime = find(leg->first_id);
	struct steady_event *event = context;

	if (!lifetime)
		return;
	event += lifetime - lifetimes;
	if (leg->id != leg->first_id) {
		event->misses += leg->misses;
		return;
	}
	*event = (struct steady_event){
		.id = leg->id,
		.reason = leg->revoked,
		.rate = leg->rate,
		.inode = leg->inode,
		.fs_major = leg->fs_major,
		.fs_minor = leg->fs_minor,
		.pid = leg->pid,
		.uid = leg->uid,
		.fd = leg->fd,
		.stream_kind = leg->kind,
		.length_ns = lifetime->began_ns ? clock_now_ns() - lifetime->began_ns : 0,
		.misses = leg->misses,
		.used_bytes = leg->used_bytes,
		.excess_bytes = leg->excess_bytes,
	};
	memcpy(event->comm, leg->comm, sizeof(event->comm));
}

void lifetimes_stop(void (*take_last_events)(void))
{
	struct steady_event *events = alloc_zeroed((count + 1) * sizeof(*events));
	const size_t listed = count;

	/* In this order, a stream that ends meanwhile is in the list or among the events. */
	if (listed)
		list_legs(add_to_event, events);
	take_last_events();
	for (size_t i = 0; i < listed; i++)
		if (find(events[i].id))
			tell(find(events[i].id), &events[i], events[i].reason);
	free(events);

	/* The next daemon takes the names up. */
	for (; count; forget(&lifetimes[count - 1]))
		if (!tells_all)
			withdraw_name(&lifetimes[count - 1]);
	is_started = false;
}
