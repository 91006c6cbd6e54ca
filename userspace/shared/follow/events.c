// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "shared/util/units.h"
#include "shared/follow/lifetimes.h"
#include "shared/follow/timer.h"

/* Bounds the time that a flood can take from other work. The module keeps no more. */
#define EVENTS_AT_ONCE 256

static struct events_interest wanted;
static sd_event_source *listener;

/* A refusal that is told with more than its event knows. */
struct own_refusal {
	pid_t pid;
	ino_t inode;
	/* Out: the disk at fault, if the event came. */
	dev_t disk;
};

static void write_refusal(const struct subject *subject, struct json_object *details, uint64_t rate,
			  const struct steady_verdict *verdict, const char *consequence)
{
	char room[64] = "";

	if (verdict->rate_fit)
		snprintf(room, sizeof(room), " (%s would fit)",
			 format_rate(verdict->rate_fit).text);
	object_put_text(details, "cause", steady_refusal_text(verdict->refusal));
	journal_record(TOPIC_REFUSAL, subject, details, "%s refused: %s%s%s%s",
		       rate ? format_rate(rate).text : "schedule",
		       steady_refusal_text(verdict->refusal), room, *consequence ? "; " : "",
		       consequence);
}

static const char *miss_cause_text(uint32_t cause)
{
	static const char *const texts[] = {
		[STEADY_MISS_UNKNOWN] = "the cause is not known",
		[STEADY_MISS_OVERLOAD] = "the disk had more to do than it had time for",
		[STEADY_MISS_SILENT] = "the disk was silent",
		[STEADY_MISS_SLOW] = "the disk is slower than its profile",
		[STEADY_MISS_ERROR] = "a write failed",
		[STEADY_MISS_MEMORY] = "there was no memory for its buffer",
		[STEADY_MISS_PEAK] = "it read more than it has reserved, and the disk had no slack",
		[STEADY_MISS_FROZEN] = "the file system was frozen",
		[STEADY_MISS_BLOCKED] = "it waited in the file system, as for a lock",
		[STEADY_MISS_STACK] = "a device above the disk held its IO back",
	};

	return NAME_OF(texts, cause) ?: texts[STEADY_MISS_UNKNOWN];
}

static void write_miss(const struct steady_event *event, const struct subject *subject,
		       struct json_object *details)
{
	object_put_text(details, "cause", miss_cause_text(event->reason));
	if (event->late_ns)
		object_put_unsigned(details, "late_ns", event->late_ns);
	journal_record(TOPIC_MISS, subject, details,
		       "stream %llu of %s missed: its data was %s late%s%s: %s", event->id,
		       format_rate(event->rate).text,
		       event->stream_kind & STEADY_STREAM_WRITE ? "written" : "read",
		       event->late_ns ? " by " : "",
		       event->late_ns ? format_time((int64_t)event->late_ns).text : "",
		       miss_cause_text(event->reason));
}

static void tell(const struct steady_event *event, enum topic topic)
{
	const struct steady_verdict verdict = { .refusal = event->reason,
						.rate_fit = event->rate_fit };
	struct json_object *details;
	struct subject subject;

	if (!journal_admits(topic))
		return;
	subject = lifetimes_subject(event);
	details = lifetimes_details(event);
	if (topic == TOPIC_REFUSAL) {
		write_refusal(&subject, details, event->rate, &verdict, "");
	} else if (topic == TOPIC_MISS) {
		write_miss(event, &subject, details);
	} else {
		object_put_text(details, "cause", steady_revocation_text(event->reason));
		journal_record(topic, &subject, details, "stream %llu revoked: %s", event->id,
			       steady_revocation_text(event->reason));
	}
}

/* A stall that spans several cycles has a miss in each, and they come together. */
static bool repeats_miss(const struct steady_event *event)
{
	static struct steady_event last;
	const bool repeats =
		event->late_ns && event->id == last.id && event->late_ns == last.late_ns;

	last = *event;
	return repeats;
}

static void take_event(const struct steady_event *event, struct own_refusal *own)
{
	const bool is_wanted = !wanted.streams || lifetimes_has(event->id) ||
			       stream_ids_has(wanted.streams, event->id);

	if (event->lost && journal_admits(TOPIC_OBSTACLE))
		journal_write(TOPIC_OBSTACLE, &(struct subject){ 0 },
			      "%llu refusals, misses or other events came too fast to be heard",
			      event->lost);
	if (event->kind == STEADY_EVENT_REFUSAL) {
		if (own && event->pid == own->pid && event->inode == own->inode)
			own->disk = makedev(event->disk_major, event->disk_minor);
		else if (is_wanted)
			tell(event, TOPIC_REFUSAL);
	} else if (is_wanted && event->kind == STEADY_EVENT_MISS) {
		if (!repeats_miss(event))
			tell(event, TOPIC_MISS);
	} else if (is_wanted && event->kind == STEADY_EVENT_REVOCATION) {
		tell(event, TOPIC_REVOCATION);
		if (wanted.on_revocation)
			wanted.on_revocation();
	} else if (is_wanted && event->kind == STEADY_EVENT_BEGIN) {
		lifetimes_begin(event);
	} else if (is_wanted && event->kind == STEADY_EVENT_END) {
		lifetimes_end(event);
	}
}

static void drain(struct own_refusal *own)
{
	struct steady_event event;
	bool has_lost = false;
	int taken = 0;

	for (; listener && taken < EVENTS_AT_ONCE; taken++) {
		if (read(sd_event_source_get_io_fd(listener), &event, sizeof(event)) !=
		    sizeof(event))
			break;
		has_lost |= event.lost;
		take_event(&event, own);
	}
	/* A loss is told only with the next event, which may be long in coming. */
	if (has_lost || taken == EVENTS_AT_ONCE)
		lifetimes_recover();
}

static void drain_all(void)
{
	drain(NULL);
}

static int on_events(sd_event_source *source, int fd, uint32_t events, void *context)
{
	(void)source, (void)fd, (void)events, (void)context;
	drain_all();
	return 0;
}

int events_listen(struct events_interest interest)
{
	const struct steady_listen request = { .entry_size = sizeof(struct steady_event),
					       .flags = STEADY_LISTEN_LIFETIMES };
	int fd;

	wanted = interest;
	if (listener)
		return 0;
	fd = steady_request_listen(&request, sizeof(request));
	if (fd >= 0)
		lifetimes_start(!interest.streams);
	/* After an upgrade, the module of the last release runs until the next boot. */
	if (fd == -EINVAL)
		fd = steady_listen(request.entry_size);
	return fd < 0 ? fd : loop_adopt(&listener, fd, EPOLLIN, on_events);
}

void events_stop(void)
{
	lifetimes_stop(drain_all);
	unserved_flush();
	listener = sd_event_source_disable_unref(listener);
}

void events_tell_refusal(struct subject subject, struct file_id id,
			 const struct steady_reserve *request, const char *consequence)
{
	struct own_refusal own = { .pid = subject.pid, .inode = id.inode };
	struct json_object *details;

	drain(&own);
	if (!journal_admits(TOPIC_REFUSAL))
		return;
	subject.disk = events_name_disk(own.disk ?: id.device);
	details = json_object_new_object();
	object_put_unsigned(details, "inode", id.inode);
	object_put_unsigned(details, "rate_bytes_per_second", request->rate);
	write_refusal(&subject, details, request->rate, &request->verdict, consequence);
}
