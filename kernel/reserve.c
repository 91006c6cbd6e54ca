// SPDX-License-Identifier: GPL-2.0
/*
 * From requests to stream descriptors. A single request is a group of one.
 *
 * All that can wait or is likely to fail comes before admission: the files, their
 * schedules, the numbers of the descriptors. The caller has seen every verdict
 * before any descriptor exists, and installing them cannot fail.
 */
#include <linux/capability.h>
#include <linux/file.h>
#include <linux/slab.h>

#include "admit/admit.h"
#include "admit/attach.h"
#include "admit/lifetime.h"
#include "admit/linger.h"
#include "admit/placement.h"
#include "admit/refusal.h"
#include "admit/stack.h"
#include "core/stream.h"
#include "core/stream_parts.h"
#include "core/user_arg.h"
#include "handle.h"
#include "reserve.h"
#include "stream/runs.h"
#include "stream/slots.h"
#include "stream/vbr.h"
#include "stream/write_behind.h"
#include "vfs/owner.h"
#include "vfs/stream_file.h"

static bool steady_has_schedule(const struct steady_reserve *call)
{
	return call->schedule || call->slot_ns || call->slots;
}

static struct steady_slots steady_slots_of(const struct steady_reserve *call)
{
	return (struct steady_slots) { call->schedule, call->slot_ns, call->slots };
}

static int steady_application_check(const struct steady_reserve *call)
{
	bool statistical = call->flags & STEADY_RESERVE_STATISTICAL;

	if ((call->flags & ~STEADY_RESERVE_FLAGS) || call->owner < 0 ||
	    call->priority < -STEADY_PRIORITY_MAX || call->priority > STEADY_PRIORITY_MAX)
		return -EINVAL;
	if (call->priority > 0 && !capable(CAP_SYS_ADMIN) && !capable(CAP_SYS_NICE))
		return -EPERM;
	if ((call->flags & STEADY_RESERVE_MAPPED) && !(call->flags & STEADY_RESERVE_TIED))
		return -EINVAL;
	if (call->runs && (call->flags & STEADY_RESERVE_TIED))
		return -EINVAL;
	if ((call->flags & STEADY_RESERVE_BURSTS) && !steady_has_schedule(call))
		return -EINVAL;
	if (!steady_has_schedule(call))
		return steady_check_rates(call->rate, call->mean_rate, statistical);
	if (call->rate || call->mean_rate || statistical)
		return -EINVAL;
	return steady_slots_check(steady_slots_of(call));
}

static u32 steady_application_kind(const struct steady_reserve *call,
				   const struct steady_target *target)
{
	return (target->writes ? STEADY_STREAM_WRITE : 0) |
	       (target->direct ? STEADY_STREAM_DIRECT : 0) |
	       (call->flags & STEADY_RESERVE_STATISTICAL ? STEADY_STREAM_STATISTICAL : 0) |
	       (steady_has_schedule(call) ? STEADY_STREAM_SCHEDULED : 0) |
	       (call->flags & STEADY_RESERVE_TIED ? STEADY_STREAM_TIED : 0);
}

static int steady_application_identify(struct steady_application *application,
				       struct steady_target *target)
{
	struct steady_origin *origin = &application->origin;
	struct steady_reserve *call = &application->call;
	bool mapped = call->flags & STEADY_RESERVE_MAPPED;
	int err = steady_origin_init(origin, call->owner);

	if (err)
		return err;
	if (steady_origin_find(origin, target) && !mapped)
		return -ESRCH;

	err = steady_target_check(target, &call->verdict);
	steady_origin_aim(origin, target);
	origin->kind = steady_application_kind(call, target);
	origin->priority = call->priority;
	if (err)
		return err;

	if (call->loss_ns && !target->writes)
		return -EINVAL;
	if ((call->mean_rate || steady_has_schedule(call) || call->runs || mapped) &&
	    (target->writes || target->direct))
		return steady_refuse(&call->verdict, STEADY_REFUSAL_OPEN_MODE);
	return 0;
}

static int steady_application_screen(struct steady_application *application, dev_t disk)
{
	application->disk = disk;
	return steady_screen(disk, &application->call.verdict);
}

static int steady_application_study(struct steady_application *application,
				    struct steady_target *target)
{
	struct steady_reserve *call = &application->call;
	struct steady_stream *stream;
	int err = 0;

	/* Where there is only one disk, a file need not be read to be refused. */
	if (target->stack->nr_disks == 1)
		err = steady_application_screen(application, target->stack->disks[0]);
	err = err ?: steady_target_study(target, &call->verdict);
	for (u32 i = 0; !err && target->stack->nr_disks > 1 && i < target->nr_sites; i++)
		err = steady_application_screen(application, target->sites[i].disk);
	if (err)
		return err;

	stream = steady_stream_create(target, &application->origin, call);
	if (stream == ERR_PTR(-ENODEV))
		return steady_refuse(&call->verdict, STEADY_REFUSAL_NOT_SELECTED);
	if (IS_ERR(stream))
		return PTR_ERR(stream);

	/* The stream has taken the runs over. */
	target->sieve = (struct steady_sieve) { };
	application->stream = stream;
	if (!steady_has_schedule(call))
		return 0;

	err = steady_slots_load(&stream->track->schedule, steady_slots_of(call));
	if (!err && target->bursts)
		steady_schedule_make_bursts(&stream->track->schedule, &stream->sieve);
	return err ?: steady_disk_provide_timetable(stream->disk);
}

static int steady_application_open(struct steady_application *application, bool query)
{
	struct steady_reserve *call = &application->call;
	struct steady_target target;
	int err;

	err = steady_copy_in(call, sizeof(*call), application->argument);
	call->verdict = (struct steady_verdict) { };
	err = err ?: steady_application_check(call);
	err = err ?: steady_target_open(&target, call->fd, call->flags, call->offset);
	if (err)
		return err;

	err = steady_runs_load(&target.sieve, call->runs, call->nr_runs) ?:
	      steady_application_identify(application, &target) ?:
	      steady_application_study(application, &target);
	steady_target_close(&target);
	if (err || query)
		return err;

	application->fd = get_unused_fd_flags(O_CLOEXEC);
	return min(application->fd, 0);
}

static int steady_application_answer(const struct steady_application *application)
{
	return steady_copy_out(application->argument, &application->call, sizeof(application->call));
}

static int steady_application_wrap(struct steady_application *application)
{
	struct file *handle = steady_handle_create(application->stream);

	if (IS_ERR(handle))
		return PTR_ERR(handle);
	application->handle = handle;
	return 0;
}

static void steady_application_close(struct steady_application *application, bool query, bool grant)
{
	const struct steady_reserve *call = &application->call;

	if (grant) {
		if (call->flags & STEADY_RESERVE_TIED)
			steady_tie(application->stream);
		steady_writer_begin(application->stream);
		steady_stream_publish(application->stream);
		fd_install(application->fd, application->handle);
	} else {
		if (application->fd >= 0)
			put_unused_fd(application->fd);
		if (application->handle)
			fput(application->handle);
		else if (application->stream)
			steady_stream_close(application->stream);
	}

	if (call->verdict.refusal && !query)
		steady_count_refusal(application->disk, &application->origin, 0, call->rate,
				     &call->verdict);
	steady_origin_put(&application->origin);
}

static void steady_application_init(struct steady_application *application,
				    struct steady_argument argument)
{
	*application = (struct steady_application) {
		.argument = argument,
		.fd = -1,
	};
}

/* Takes the applications up to their handles. Sets @failed to the index of one that fails. */
static int steady_decide(struct steady_application *applications, u32 count, bool query,
			 u32 *failed)
{
	u32 judged;
	int err = 0;

	for (*failed = 0; *failed < count; ++*failed) {
		struct steady_application *application = &applications[*failed];

		err = steady_application_open(application, query);
		if (application->call.verdict.refusal)
			return steady_application_answer(application) ?: err;
		if (err)
			return err;
	}

	err = steady_admit(applications, count, query, failed);
	judged = min(*failed + 1, count);

	for (u32 i = 0; i < judged; i++) {
		int own = steady_application_answer(&applications[i]);

		if (!own && !err && !query)
			own = steady_application_wrap(&applications[i]);
		if (own) {
			*failed = i;
			return own;
		}
	}
	return err;
}

int steady_apply(struct steady_argument argument, bool query)
{
	struct steady_application application;
	u32 failed;
	int err;

	steady_application_init(&application, argument);
	err = steady_decide(&application, 1, query, &failed);
	steady_application_close(&application, query, !err && !query);
	return err || query ? err : application.fd;
}

static int steady_group_decide(struct steady_application *applications, struct steady_group *call,
			       struct steady_argument argument)
{
	s32 __user *streams = u64_to_user_ptr(call->streams);
	bool query = call->flags & STEADY_GROUP_QUERY;
	int err = steady_decide(applications, call->count, query, &call->failed);

	for (u32 i = 0; !err && !query && i < call->count; i++)
		err = put_user(applications[i].fd, streams + i);
	return steady_copy_out(argument, call, sizeof(*call)) ?: err;
}

int steady_apply_group(struct steady_argument argument)
{
	struct steady_application *applications;
	struct steady_argument entry;
	struct steady_group call;
	bool query;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if ((call.flags & ~STEADY_GROUP_QUERY) || !call.count || call.count > STEADY_GROUP_MAX)
		return -EINVAL;

	applications = kvmalloc_array(call.count, sizeof(*applications), GFP_KERNEL);
	if (!applications)
		return -ENOMEM;

	entry = steady_argument_at(call.requests, call.entry_size);
	for (u32 i = 0; i < call.count; i++, entry.address += entry.size)
		steady_application_init(&applications[i], entry);

	err = steady_group_decide(applications, &call, argument);

	query = call.flags & STEADY_GROUP_QUERY;
	for (u32 i = 0; i < call.count; i++)
		steady_application_close(&applications[i], query, !err && !query);
	kvfree(applications);
	return err;
}
