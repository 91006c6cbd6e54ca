// SPDX-License-Identifier: GPL-2.0
/*
 * The reservations that this node's kernel has for claims, whichever node delivers them.
 *
 * Nobody asks for a hold to end. It goes when etcd no longer has its claim, which also covers a
 * node that has died. But a node that is only cut off from etcd loses its claims too, and its
 * playbacks go on. So the holds of a node that is no longer a member stay while it fetches.
 */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "cluster/node/holding.h"
#include "cluster/node/node.h"
#include "shared/util/clock.h"
#include "shared/util/reopen.h"

#define VIEW_PATIENCE_NS (NSEC_PER_SEC / 4)
#define START_PATIENCE_MS 1000
/* A claim that has left a depot may come back, if its new one refuses. */
#define SPARED_NS (2 * NSEC_PER_SEC)
#define RETRY_NS (2 * NSEC_PER_SEC)

struct hold {
	struct id claim, life, depot;
	struct stripe_file file;
	/* That of its claim. */
	int64_t revision;
	/* When its node last fetched, and when its claim was last seen to use it. */
	int64_t heard_ns, used_ns, retry_ns;
	struct bursts bursts;
	/* A copy of the stream's descriptor, until its first data is there; or -1. */
	int starting;
	TAILQ_ENTRY(hold) link;
};

/* The first is for any change, and may be held during IO. The second is enough to open a file. */
static pthread_mutex_t changing = PTHREAD_MUTEX_INITIALIZER, lock = PTHREAD_MUTEX_INITIALIZER;
static TAILQ_HEAD(, hold) holds = TAILQ_HEAD_INITIALIZER(holds);
static size_t nr_holds;

static void set_starting(struct hold *hold, int stream)
{
	guard(&lock);
	if (hold->starting >= 0)
		close(hold->starting);
	hold->starting = stream < 0 ? -1 : fcntl(stream, F_DUPFD_CLOEXEC, 0);
}

static void end(struct hold *hold)
{
	set_starting(hold, -1);
	pthread_mutex_lock(&lock);
	TAILQ_REMOVE(&holds, hold, link);
	nr_holds--;
	pthread_mutex_unlock(&lock);
	bursts_close(&hold->bursts);
	free(hold);
}

static struct hold *find(const struct file_part *part)
{
	struct hold *hold;

	TAILQ_FOREACH(hold, &holds, link)
		if (id_equals(&hold->claim, &part->claim) &&
		    id_equals(&hold->depot, &part->depot) &&
		    !strcmp(hold->file.text, part->file.text))
			break;
	return hold;
}

static bool has_member_since(const struct id *life, int64_t revision)
{
	for_each_record(struct node_record, other, &node.view.nodes)
		if (id_equals(&other->member.peer.life, life))
			return other->member.joined <= revision;
	return false;
}

/* Under the node's lock, and the second one here. */
static bool is_wanted(struct hold *hold, int64_t now_ns)
{
	const struct claim_record *claim = view_claim(&node.view, &hold->claim);

	if (node.view.revision < hold->revision && node.is_listed)
		return true;
	if (!claim)
		return !has_member_since(&hold->life, hold->revision) &&
		       now_ns < hold->heard_ns + 2 * conf.round_ns + conf.lease_ns / 2;

	hold->revision = claim->record.modified;
	if (slot_claim_uses(&claim->claim,
			    slot_table_resource(&node.view.slots, RESOURCE_DISK, hold->depot.text)))
		hold->used_ns = now_ns;
	return now_ns < hold->used_ns + SPARED_NS;
}

static void sweep(void)
{
	const int64_t now_ns = clock_now_ns();
	struct hold *hold, *next;

	for (hold = TAILQ_FIRST(&holds); hold; hold = next) {
		bool stays;

		next = TAILQ_NEXT(hold, link);
		pthread_mutex_lock(&node.lock);
		stays = locked(&lock, is_wanted(hold, now_ns));
		pthread_mutex_unlock(&node.lock);
		if (!stays)
			end(hold);
	}
}

static int open_by_name(const struct file_part *part)
{
	const struct depot *depot = depots_find(&node.depots, &part->depot);

	return depot ? depot_open(depot, &part->file) : -ENOENT;
}

/* NULL with @error if its file cannot be opened. */
static struct hold *begin(const struct file_part *part, const struct id *life, int *error)
{
	const int fd = *error = open_by_name(part);
	struct hold *hold;

	if (fd < 0)
		return NULL;
	posix_fadvise(fd, 0, 0, POSIX_FADV_RANDOM);
	hold = alloc_zeroed(sizeof(*hold));
	*hold = (struct hold){ part->claim,
			       *life,
			       part->depot,
			       part->file,
			       .heard_ns = clock_now_ns(),
			       .bursts = { fd, .stream = -1 },
			       .starting = -1 };
	guard(&lock);
	TAILQ_INSERT_TAIL(&holds, hold, link);
	nr_holds++;
	return hold;
}

struct order {
	const struct id *life;
	struct id claim;
	int64_t revision, now_ns;
	struct json_object *answer;
};

static bool refuse(const struct order *order, const char *result, const struct file_part *part,
		   const char *cause)
{
	object_put_text(order->answer, "result", result);
	object_put_text(order->answer, "depot", part->depot.text);
	object_put_text(order->answer, "cause", cause);
	return false;
}

static bool set_column(const struct order *order, struct json_object *row)
{
	struct file_part part = { .claim = order->claim };
	struct burst_list list;
	struct denial denial;
	struct hold *hold;
	int error = -EINVAL;

	if (!burst_list_take(&list, row, order->now_ns) ||
	    !id_parse(row_text(row, "depot"), &part.depot) ||
	    !stripe_file_parse(row_text(row, "file"), &part.file) ||
	    !(hold = find(&part) ?: begin(&part, order->life, &error))) {
		free(list.items);
		return refuse(order, error == -EMFILE ? "busy" : "lost", &part,
			      strerrordesc_np(-error));
	}

	set_starting(hold, -1);
	denial = bursts_reserve(&hold->bursts, &list);
	free(list.items);
	if (denial.is_busy)
		return refuse(order, "busy", &part, denial.cause);
	if (denial.cause)
		object_put_text(order->answer, "cause", denial.cause);
	set_starting(hold, hold->bursts.stream);
	hold->used_ns = order->now_ns;
	hold->retry_ns = order->now_ns + RETRY_NS;
	return true;
}

/* Those that are new have no revision yet. Those that were changed are for the asker to put back. */
static void conclude(const struct order *order, bool is_held)
{
	struct hold *hold, *next;

	for (hold = TAILQ_FIRST(&holds); hold; hold = next) {
		next = TAILQ_NEXT(hold, link);
		if (!id_equals(&hold->claim, &order->claim))
			continue;
		if (is_held || hold->revision)
			hold->revision = order->revision;
		else
			end(hold);
	}
}

struct json_object *holds_set(struct json_object *request, const struct id *life)
{
	struct json_object *columns = row_member(request, "columns");
	struct order order = { life, .revision = MAX(row_number(request, "revision"), 1),
			       .now_ns = clock_now_ns(), .answer = json_object_new_object() };
	bool is_held = id_parse(row_text(request, "claim"), &order.claim);

	/* The claim may have been given the room of one whose end has not been heard of here. */
	locked(&node.lock, node_await(order.revision, order.now_ns + VIEW_PATIENCE_NS));

	object_put_text(order.answer, "result", is_held ? "held" : "lost");
	pthread_mutex_lock(&changing);
	sweep();
	for (size_t i = 0; is_held && i < array_length(columns); i++)
		is_held = set_column(&order, array_at(columns, i));
	conclude(&order, is_held);
	pthread_mutex_unlock(&changing);
	return order.answer;
}

/* A read that came before the stream's own would be a small one, and best effort. */
int holds_open(const struct file_part *part, const struct id *life)
{
	auto_close int starting = -1;
	int fd = -ENOENT;
	struct hold *hold, *other;

	pthread_mutex_lock(&lock);
	TAILQ_FOREACH(other, &holds, link)
		if (id_equals(&other->life, life))
			other->heard_ns = clock_now_ns();
	hold = find(part);
	if (hold) {
		fd = reopen_file(hold->bursts.fd);
		starting = hold->starting < 0 ? -1 : fcntl(hold->starting, F_DUPFD_CLOEXEC, 0);
	}
	pthread_mutex_unlock(&lock);

	if (starting >= 0)
		steady_wait_buffered(&starting, 1, START_PATIENCE_MS);
	if (hold && fd >= 0)
		posix_fadvise(fd, 0, 0, POSIX_FADV_RANDOM);
	return hold ? fd : open_by_name(part);
}

static bool tick(struct hold *hold, int64_t now_ns)
{
	const bool may_retry = now_ns >= hold->retry_ns;

	if (may_retry) {
		hold->retry_ns = now_ns + RETRY_NS;
		set_starting(hold, -1);
	}
	return bursts_tick(&hold->bursts, may_retry);
}

void holds_tick(void)
{
	static int64_t swept_revision, swept_ns;
	const int64_t now_ns = clock_now_ns();
	struct hold *hold, *next;
	int64_t revision;

	if (pthread_mutex_trylock(&changing))
		return;
	revision = locked(&node.lock, node.view.revision);
	if (revision != swept_revision || now_ns > swept_ns + NSEC_PER_SEC / 2) {
		sweep();
		swept_revision = revision;
		swept_ns = now_ns;
	}

	for (hold = TAILQ_FIRST(&holds); hold; hold = next) {
		next = TAILQ_NEXT(hold, link);
		if (!tick(hold, now_ns))
			end(hold);
	}
	pthread_mutex_unlock(&changing);
}

size_t holds_count(void)
{
	guard(&lock);
	return nr_holds;
}

void holds_end(void)
{
	for (struct hold *hold = TAILQ_FIRST(&holds), *next; hold; hold = next) {
		next = TAILQ_NEXT(hold, link);
		end(hold);
	}
}
