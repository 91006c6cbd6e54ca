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

#include "admit/api.h"
#include "api.h"
#include "stream/read.h"
#include "stream/viewing.h"
#include "stream/write.h"

static bool steady_has_schedule(const struct steady_reserve *call)
{
	return call->schedule || call->slot_ns || call->slots;
}

static struct steady_slots steady_slots_of(const struct steady_reserve *call)
{
	return (struct steady_slots) { call->schedule, call->slot_ns, call->slots };
}

static bool steady_viewing_is_valid(const struct steady_reserve *call)
{
	if (!(call->flags & STEADY_RESERVE_VIEWING))
		return !call->viewing && !call->lead_ns;
	return !call->runs && !(call->flags & (STEADY_RESERVE_TIED | STEADY_RESERVE_BURSTS)) &&
	       call->lead_ns <= STEADY_LEAD_MAX_NS;
}

static int steady_reserve_check(const struct steady_reserve *call)
{
	bool statistical = call->flags & STEADY_RESERVE_STATISTICAL;

	if ((call->flags & ~STEADY_RESERVE_FLAGS) || call->owner < 0 ||
	    call->priority < -STEADY_PRIORITY_MAX || call->priority > STEADY_PRIORITY_MAX)
		return -EINVAL;
	if (call->priority > 0 && !capable(CAP_SYS_ADMIN) && !capable(CAP_SYS_NICE))
		return -EPERM;
	if ((call->flags & STEADY_RESERVE_MAPPED) && !(call->flags & STEADY_RESERVE_TIED))
		return -EINVAL;
	if ((call->runs && (call->flags & STEADY_RESERVE_TIED)) || !steady_viewing_is_valid(call))
		return -EINVAL;
	if ((call->flags & STEADY_RESERVE_BURSTS) && !steady_has_schedule(call))
		return -EINVAL;
	if (!steady_has_schedule(call))
		return steady_check_rates(call->rate, call->mean_rate, statistical);
	if (call->rate || call->mean_rate || statistical)
		return -EINVAL;
	return steady_slots_check(steady_slots_of(call));
}

static u32 steady_reserve_kind(const struct steady_reserve *call,
			       const struct steady_stream_file *target)
{
	return (target->writes ? STEADY_STREAM_WRITE : 0) |
	       (target->direct ? STEADY_STREAM_DIRECT : 0) |
	       (call->flags & STEADY_RESERVE_STATISTICAL ? STEADY_STREAM_STATISTICAL : 0) |
	       (steady_has_schedule(call) ? STEADY_STREAM_SCHEDULED : 0) |
	       (call->flags & STEADY_RESERVE_TIED ? STEADY_STREAM_TIED : 0) |
	       (call->flags & STEADY_RESERVE_VIEWING ? STEADY_STREAM_TIED | STEADY_STREAM_VIEWING : 0);
}

static int steady_reserve_claim(struct steady_reserve_request *request, bool query,
				struct steady_stream_file *target)
{
	struct steady_viewing *viewing;

	if (target->writes || target->direct)
		return steady_refuse(&request->call.verdict, STEADY_REFUSAL_OPEN_MODE);
	if (query && !request->call.viewing)
		return 0;

	viewing = steady_viewing_claim(&request->call, query, target, &request->owner);
	if (IS_ERR(viewing))
		return PTR_ERR(viewing);
	request->viewing = viewing;
	target->fd = -1;
	return 0;
}

static int steady_reserve_identify(struct steady_reserve_request *request, bool query,
				   struct steady_stream_file *target)
{
	struct steady_owner *owner = &request->owner;
	struct steady_reserve *call = &request->call;
	bool mapped = call->flags & STEADY_RESERVE_MAPPED;
	int err = steady_owner_init(owner, call->owner);

	if (err)
		return err;
	if (call->flags & STEADY_RESERVE_VIEWING)
		err = steady_reserve_claim(request, query, target);
	else if (steady_owner_find(owner, target) && !mapped)
		return -ESRCH;

	err = err ?: steady_stream_file_check(target, &call->verdict);
	steady_owner_set_file(owner, target);
	owner->kind = steady_reserve_kind(call, target);
	owner->priority = call->priority;
	if (err)
		return err;

	if (call->loss_ns && !target->writes)
		return -EINVAL;
	if ((call->mean_rate || steady_has_schedule(call) || call->runs || mapped) &&
	    (target->writes || target->direct))
		return steady_refuse(&call->verdict, STEADY_REFUSAL_OPEN_MODE);
	return 0;
}

static int steady_reserve_check_disk(struct steady_reserve_request *request, dev_t disk)
{
	request->disk = disk;
	return steady_check_disk(disk, &request->call.verdict);
}

static int steady_reserve_create_stream(struct steady_reserve_request *request,
					struct steady_stream_file *target)
{
	struct steady_reserve *call = &request->call;
	struct steady_stream *stream;
	int err = 0;

	/* Where there is only one disk, a file need not be read to be refused. */
	if (target->stack->nr_disks == 1)
		err = steady_reserve_check_disk(request, target->stack->disks[0]);
	err = err ?: steady_stream_file_map(target, &call->verdict);
	for (u32 i = 0; !err && target->stack->nr_disks > 1 && i < target->nr_parts; i++)
		err = steady_reserve_check_disk(request, target->parts[i].disk);
	if (err)
		return err;

	stream = steady_stream_create(target, &request->owner, call);
	if (stream == ERR_PTR(-ENODEV))
		return steady_refuse(&call->verdict, STEADY_REFUSAL_NOT_SELECTED);
	if (IS_ERR(stream))
		return PTR_ERR(stream);

	/* The stream has taken the runs over. */
	target->ranges = (struct steady_range_map) { };
	request->stream = stream;
	if (!steady_has_schedule(call))
		return 0;

	err = steady_slots_load(&stream->vbr->schedule, steady_slots_of(call));
	if (!err && target->bursts)
		steady_schedule_make_bursts(&stream->vbr->schedule, &stream->ranges);
	return err ?: steady_disk_provide_demand_table(stream->disk);
}

static int steady_reserve_open(struct steady_reserve_request *request, bool query)
{
	struct steady_reserve *call = &request->call;
	struct steady_stream_file target;
	int err;

	err = steady_copy_in(call, sizeof(*call), request->argument);
	call->verdict = (struct steady_verdict) { };
	err = err ?: steady_reserve_check(call);
	err = err ?: steady_stream_file_open(&target, call->fd, call->flags, call->offset);
	if (err)
		return err;

	err = steady_runs_load(&target.ranges, call->runs, call->nr_runs) ?:
	      steady_reserve_identify(request, query, &target) ?:
	      steady_reserve_create_stream(request, &target);
	steady_stream_file_close(&target);
	if (err || query)
		return err;

	request->fd = get_unused_fd_flags(O_CLOEXEC);
	return min(request->fd, 0);
}

static int steady_reserve_answer(const struct steady_reserve_request *request)
{
	return steady_copy_out(request->argument, &request->call, sizeof(request->call));
}

static int steady_reserve_create_handle(struct steady_reserve_request *request)
{
	struct file *handle = steady_handle_create(request->stream);

	if (IS_ERR(handle))
		return PTR_ERR(handle);
	request->handle = handle;
	return 0;
}

static void steady_reserve_close(struct steady_reserve_request *request, bool query, bool grant)
{
	const struct steady_reserve *call = &request->call;

	if (grant) {
		if (request->owner.kind & STEADY_STREAM_TIED)
			steady_linger_enable(request->stream);
		if (request->viewing)
			steady_viewing_attach(request->stream, request->viewing);
		steady_writer_begin(request->stream);
		steady_stream_publish(request->stream);
		fd_install(request->fd, request->handle);
	} else {
		if (request->fd >= 0)
			put_unused_fd(request->fd);
		if (request->handle)
			fput(request->handle);
		else if (request->stream)
			steady_stream_close(request->stream);
		if (request->viewing)
			steady_viewing_unclaim(request->viewing, query);
	}

	if (call->verdict.refusal && !query)
		steady_count_refusal(request->disk, &request->owner, 0, call->rate,
				     &call->verdict);
	steady_owner_put(&request->owner);
}

static void steady_reserve_init(struct steady_reserve_request *request,
				struct steady_argument argument)
{
	*request = (struct steady_reserve_request) {
		.argument = steady_argument_grown(argument, struct steady_reserve, viewing),
		.fd = -1,
	};
}

/* Takes the requests up to their handles. Sets @failed to the index of one that fails. */
static int steady_decide(struct steady_reserve_request *requests, u32 count, bool query,
			 u32 *failed)
{
	u32 judged;
	int err = 0;

	for (*failed = 0; *failed < count; ++*failed) {
		struct steady_reserve_request *request = &requests[*failed];

		err = steady_reserve_open(request, query);
		if (request->call.verdict.refusal)
			return steady_reserve_answer(request) ?: err;
		if (err)
			return err;
	}

	err = steady_admit(requests, count, query, failed);
	judged = min(*failed + 1, count);

	for (u32 i = 0; i < judged; i++) {
		int own = steady_reserve_answer(&requests[i]);

		if (!own && !err && !query)
			own = steady_reserve_create_handle(&requests[i]);
		if (own) {
			*failed = i;
			return own;
		}
	}
	return err;
}

int steady_reserve_ioctl(struct steady_argument argument, bool query)
{
	struct steady_reserve_request request;
	u32 failed;
	int err;

	steady_reserve_init(&request, argument);
	err = steady_decide(&request, 1, query, &failed);
	steady_reserve_close(&request, query, !err && !query);
	return err || query ? err : request.fd;
}

static int steady_group_decide(struct steady_reserve_request *requests, struct steady_group *call,
			       struct steady_argument argument)
{
	s32 __user *streams = u64_to_user_ptr(call->streams);
	bool query = call->flags & STEADY_GROUP_QUERY;
	int err = steady_decide(requests, call->count, query, &call->failed);

	for (u32 i = 0; !err && !query && i < call->count; i++)
		err = put_user(requests[i].fd, streams + i);
	return steady_copy_out(argument, call, sizeof(*call)) ?: err;
}

int steady_reserve_group_ioctl(struct steady_argument argument)
{
	struct steady_reserve_request *requests;
	struct steady_argument entry;
	struct steady_group call;
	bool query;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if ((call.flags & ~STEADY_GROUP_QUERY) || !call.count || call.count > STEADY_GROUP_MAX)
		return -EINVAL;

	requests = kvmalloc_array(call.count, sizeof(*requests), GFP_KERNEL);
	if (!requests)
		return -ENOMEM;

	entry = steady_argument_at(call.requests, call.entry_size);
	for (u32 i = 0; i < call.count; i++, entry.address += entry.size)
		steady_reserve_init(&requests[i], entry);

	err = steady_group_decide(requests, &call, argument);

	query = call.flags & STEADY_GROUP_QUERY;
	for (u32 i = 0; i < call.count; i++)
		steady_reserve_close(&requests[i], query, !err && !query);
	kvfree(requests);
	return err;
}
