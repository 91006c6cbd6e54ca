// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/block/control.h"
#include "shared/util/units.h"
#include "shared/util/reopen.h"
#include "shared/util/scoped.h"
#include "shared/follow/history.h"
#include "shared/follow/timer.h"
#include "shared/follow/process.h"

/* Room may come at any time. Other causes wait for an administrator. */
#define RETRY_BUSY_NS (2 * NSEC_PER_SEC)
#define RETRY_NS (5 * NSEC_PER_SEC)

void reserve_release(struct file *file)
{
	if (file->stream >= 0)
		close(file->stream);
	file->stream = -1;
}

static void tell_no_rate(const struct file *file, const char *cause)
{
	const struct subject subject = file_subject(file);

	if (!file->rate)
		history_unserved(&subject, UNSERVED_NO_RATE);
	if (journal_admits(TOPIC_OBSTACLE))
		journal_write(TOPIC_OBSTACLE, &subject, "cannot tell its rate: %s; it gets %s",
			      cause,
			      file->rate ? format_rate(file->rate).text :
					   "no stream, for want of a fallback");
}

/*
 * The version stays the same, or a file that grows would be probed for ever. A stream cannot
 * change from a rate to a schedule, so a file with an index waits without the fallback.
 */
static void estimate_rate(struct file *file, const struct borrowed_fd *borrowed)
{
	const bool may_schedule = !(borrowed->flags & O_DIRECT) && file->stream < 0;
	struct estimate estimate;

	if (!file->probed.id.inode)
		file->probed = file->now;
	estimate =
		rate_cache_get(&file->probed, borrowed->fd, may_schedule ? file->match.path : NULL);
	file->is_rate_provisional = estimate.state == ESTIMATE_PENDING;
	file->is_scheduled = may_schedule && estimate.schedule.count;
	if (estimate.state == ESTIMATE_KNOWN)
		file->rate = estimate.rate;
	else if (estimate.state == ESTIMATE_FAILED)
		tell_no_rate(file, estimate.why.text);
	else if (may_schedule && estimate.is_indexed)
		file->rate = 0;
}

static void find_rate(struct file *file, const struct borrowed_fd *borrowed)
{
	const struct rule *rule = file_rule(file);

	if (file->rate && !file->is_rate_provisional && !file->is_scheduled)
		return;
	file->rate = rule->rate;
	file->is_rate_provisional = false;
	file->is_scheduled = false;
	if (rule->is_auto && file->direction == DIRECTION_READ)
		estimate_rate(file, borrowed);
	else if (!file->rate)
		tell_no_rate(file, "it is being written");
}

static struct steady_reserve make_request(const struct file *file,
					  const struct borrowed_fd *borrowed)
{
	struct steady_reserve request = {
		.fd = borrowed->fd,
		.flags = STEADY_RESERVE_TIED | (file->fd < 0 ? STEADY_RESERVE_MAPPED : 0),
		.rate = file->rate,
		.owner = file->process->pid,
		.priority = file_rule(file)->priority,
	};

	if (file->direction == DIRECTION_WRITE)
		return request;
	if ((borrowed->flags & O_ACCMODE) == O_RDWR)
		request.flags |= STEADY_RESERVE_READ;
	request.flags |= STEADY_RESERVE_OFFSET;
	request.offset = borrowed->position;
	if (file->is_scheduled) {
		const struct steady_slots slots = rate_cache_peek(&file->probed).schedule;

		request.rate = 0;
		request.schedule = (uintptr_t)slots.bytes;
		request.slot_ns = slots.slot_ns;
		request.slots = slots.count;
	}
	return request;
}

/* A file that the process has just closed, whose write stream could move to the next; or NULL. */
static struct file *find_spare(const struct process *process, dev_t device, uint64_t rate)
{
	for (struct file *file = LIST_FIRST(&process->files); file; file = LIST_NEXT(file, link))
		if (file->stage == STAGE_CLOSED && file->stream >= 0 && file->rate == rate &&
		    file->now.id.device == device)
			return file;
	return NULL;
}

static bool take_over_spare(struct file *file, const struct borrowed_fd *borrowed)
{
	struct file *spare = find_spare(file->process, file->now.id.device, file->rate);

	if (!spare)
		return false;
	if (steady_move(spare->stream, borrowed->fd)) {
		reserve_release(spare);
		return false;
	}
	file->stream = spare->stream;
	file->stream_id = spare->stream_id;
	spare->stream = -1;
	return true;
}

static void hold(struct file *file, int stream)
{
	struct stream_ids *stream_ids = file->process->config->stream_ids;
	const struct subject subject = file_subject(file);
	struct steady_stream_info info;

	file->stream = stream;
	if (steady_get_stream(stream, &info, sizeof(info)))
		return;
	file->stream_id = info.id;
	history_begin(info.id, &subject, file_rule(file)->is_auto && !file->is_scheduled);
	if (stream_ids)
		stream_ids_add(stream_ids, info.id);
}

static bool is_of_whole_device(uint32_t refusal)
{
	return refusal == STEADY_REFUSAL_NOT_SELECTED || refusal == STEADY_REFUSAL_FILE_SYSTEM ||
	       refusal == STEADY_REFUSAL_NO_STACK;
}

void tell_not_reserved(const struct follow_config *config, const struct subject *subject,
		       struct file_id id, const struct steady_reserve *request, int error)
{
	if (config->is_everywhere && is_of_whole_device(request->verdict.refusal)) {
		if (is_new_device(id.device))
			events_tell_refusal(
				*subject, id, request,
				"files there go on as best effort; see 'steadyctl check'");
	} else if (request->verdict.refusal) {
		events_tell_refusal(*subject, id, request, "it goes on as best effort");
	} else if (journal_admits(TOPIC_REFUSAL)) {
		journal_write(TOPIC_REFUSAL, subject, "cannot reserve %s: %s",
			      request->rate ? format_rate(request->rate).text : "its schedule",
			      error == -ENOENT ? "the " STEADY_MODULE " module is not loaded" :
						 strerror(-error));
	}
}

/* It is not looked at again, and no more is said of it, until the rules change. */
static void give_up(struct file *file)
{
	file->stage = STAGE_REFUSED;
	file->due_ns = NEVER;
}

/* One refusal is counted and told, and after that admission is only asked. */
static void reserve(struct file *file, const struct borrowed_fd *borrowed)
{
	struct steady_reserve request = make_request(file, borrowed);
	const struct subject subject = file_subject(file);
	const bool is_retry = file->stage == STAGE_REFUSED;
	auto_close const int own = file->is_watched ? reopen_file(borrowed->fd) : -1;
	int ret;

	/* The stream waits for the first read, and keeps no open file of the program's. */
	if (own >= 0) {
		request.fd = own;
		request.flags ^= STEADY_RESERVE_TIED | STEADY_RESERVE_VIEWING;
	}
	ret = is_retry ? control_reserve_again(&request) :
			 steady_request(&request, sizeof(request));
	if (ret >= 0)
		hold(file, ret);
	if (ret >= 0 && own >= 0) {
		reserve_release(file);
		give_up(file);
		return;
	}
	if (ret >= 0 || ret == -EALREADY) {
		file->stage = STAGE_RESERVED;
		return;
	}
	/* ESRCH: the program has closed it meanwhile. */
	if (!is_retry && ret != -ESRCH) {
		tell_not_reserved(file->process->config, &subject, file->now.id, &request, ret);
		history_unserved(&subject, UNSERVED_REFUSED);
	}
	file->stage = STAGE_REFUSED;
	file->due_ns = clock_now_ns() + (ret == -EBUSY ? RETRY_BUSY_NS : RETRY_NS);
}

bool reserves_by_itself(pid_t pid, const char *comm)
{
	return !strcmp(comm, "steadyctl") || stream_is_held_by(pid);
}

bool reserve_try(struct file *file, const struct borrowed_fd *borrowed)
{
	if (reserves_by_itself(file->process->pid, file->process->comm)) {
		give_up(file);
		return true;
	}
	find_rate(file, borrowed);
	if (!file->rate && file->is_rate_provisional)
		return false;
	if (!file->rate)
		give_up(file);
	else if (file->direction == DIRECTION_WRITE && take_over_spare(file, borrowed))
		file->stage = STAGE_RESERVED;
	else
		reserve(file, borrowed);
	return true;
}

static void change_rate(struct file *file, const struct borrowed_fd *borrowed)
{
	const uint64_t fallback = file->rate;
	struct steady_set_rate change = { 0 };

	estimate_rate(file, borrowed);
	change.rate = file->rate;
	if (change.rate == fallback || !steady_change_rate(file->stream, &change, sizeof(change)))
		return;
	file->rate = fallback;
	events_tell_refusal(
		file_subject(file), file->now.id,
		&(struct steady_reserve){ .rate = change.rate, .verdict = change.verdict },
		"it keeps the fallback");
}

void reserve_update(struct file *file, const struct borrowed_fd *borrowed)
{
	if (file->stream >= 0 && file->is_rate_provisional)
		change_rate(file, borrowed);
	if (file->direction != DIRECTION_WRITE && !file->is_rate_provisional)
		reserve_release(file);
}
