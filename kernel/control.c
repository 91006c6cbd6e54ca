// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/steady. The UAPI header says what each call does.
 */
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "admit.h"
#include "control.h"
#include "handle.h"
#include "ioctl.h"
#include "stream.h"

#define RESERVE_FLAGS	(STEADY_RESERVE_READ | STEADY_RESERVE_OFFSET)

static int steady_control_features(struct steady_argument argument)
{
	struct steady_features features = {
		.features = STEADY_FEATURE_READ | STEADY_FEATURE_WRITE | STEADY_FEATURE_DIRECT |
			    STEADY_FEATURE_MOVE,
		.reserve_flags = RESERVE_FLAGS,
	};

	return steady_copy_out(argument, &features, sizeof(features));
}

/* Returns the stream's descriptor. The caller has seen the verdict before it exists. */
static int steady_open_stream(struct steady_stream *stream, struct steady_reserve *call,
			      struct steady_argument argument)
{
	struct file *handle;
	int fd, err;

	fd = err = get_unused_fd_flags(O_CLOEXEC);
	if (fd < 0)
		goto close;

	err = steady_admit(stream, call->rate, &call->verdict) ?:
	      steady_copy_out(argument, call, sizeof(*call));
	if (err)
		goto put_fd;

	handle = steady_handle_create(stream);
	err = PTR_ERR_OR_ZERO(handle);
	if (err)
		goto put_fd;

	steady_writer_begin(stream);
	steady_stream_publish(stream);
	fd_install(fd, handle);
	return fd;

put_fd:
	put_unused_fd(fd);
close:
	steady_stream_close(stream);
	return err;
}

static int steady_apply(struct steady_disk *disk, struct steady_target *target,
			struct steady_reserve *call, struct steady_argument argument, bool query)
{
	struct steady_demand demand = {
		.rate = call->rate,
		.writes = target->writes,
		.direct = target->direct,
		.loss_ns = call->loss_ns,
	};
	struct steady_stream *stream;
	int err;

	err = steady_screen(disk, &call->verdict) ?: steady_target_study(target, &call->verdict);
	if (err)
		return err;

	if (query)
		return steady_query(disk, &target->layout, &demand, &call->verdict) ?:
		       steady_copy_out(argument, call, sizeof(*call));

	stream = steady_stream_create(disk, target, call->loss_ns);
	return PTR_ERR_OR_ZERO(stream) ?: steady_open_stream(stream, call, argument);
}

static int steady_reserve_target(struct steady_target *target, struct steady_reserve *call,
				 struct steady_argument argument, bool query)
{
	struct steady_disk *disk;
	int ret;

	if (call->loss_ns && !target->writes)
		return -EINVAL;

	disk = steady_disk_find(file_inode(target->file)->i_sb->s_bdev);
	if (!disk)
		return steady_refuse(&call->verdict, STEADY_REFUSAL_NOT_SELECTED);

	ret = steady_apply(disk, target, call, argument, query);
	if (call->verdict.refusal && !query)
		steady_count_refusal(disk, 0, call->rate, &call->verdict);
	steady_disk_put(disk);
	return ret;
}

static int steady_control_reserve(struct steady_argument argument, bool query)
{
	struct steady_target target;
	struct steady_reserve call;
	int ret;

	ret = steady_copy_in(&call, sizeof(call), argument);
	if (ret)
		return ret;
	if (call.flags & ~RESERVE_FLAGS)
		return -EINVAL;

	call.verdict = (struct steady_verdict) { };
	ret = steady_check_rate(call.rate) ?:
	      steady_target_open(&target, call.fd, call.flags, call.offset, &call.verdict);
	if (!ret) {
		ret = steady_reserve_target(&target, &call, argument, query);
		fput(target.file);
	}

	if (call.verdict.refusal)
		return steady_copy_out(argument, &call, sizeof(call)) ?: ret;
	return ret;
}

static int steady_control_list(struct steady_argument argument)
{
	bool all = ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
	struct steady_stream_info info;
	struct steady_stream *stream;
	struct steady_argument entry;
	struct steady_list call;
	u32 count = 0;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if (call.flags || call.reserved)
		return -EINVAL;

	entry.address = u64_to_user_ptr(call.streams);
	entry.size = call.entry_size;
	err = steady_check_size(entry.size, sizeof(info));

	for (u64 id = call.after_id; !err && count < call.count; cond_resched()) {
		stream = steady_stream_after(id);
		if (!stream)
			break;

		id = stream->id;
		if (all || uid_eq(stream->origin.uid, current_euid())) {
			steady_stream_describe(stream, &info);
			err = steady_copy_out(entry, &info, sizeof(info));
			entry.address += entry.size;
			count++;
		}
		steady_stream_put(stream);
	}

	call.count = count;
	return err ?: steady_copy_out(argument, &call, sizeof(call));
}

static int steady_load_curve(struct block_device *bdev, const struct steady_curve *curve)
{
	struct steady_disk *disk = steady_disk_find(bdev);
	struct steady_terms terms;
	int err;

	if (!disk)
		return -ENODEV;

	if (steady_curve_check(curve)) {
		err = -EINVAL;
	} else if (curve->capacity != get_capacity(bdev->bd_disk) << SECTOR_SHIFT) {
		err = -EMEDIUMTYPE;
	} else {
		mutex_lock(&steady_admission_mutex);
		terms = disk->terms;
		terms.curve = curve;
		err = steady_set_terms(disk, &terms);
		mutex_unlock(&steady_admission_mutex);
	}

	steady_disk_put(disk);
	return err;
}

static int steady_load_curve_call(const struct steady_load_curve *call)
{
	struct file *file;
	int err = -ENOTBLK;

	if (call->flags)
		return -EINVAL;

	file = fget(call->fd);
	if (!file)
		return -EBADF;

	if (S_ISBLK(file_inode(file)->i_mode))
		err = steady_load_curve(I_BDEV(file->f_mapping->host), &call->curve);
	fput(file);
	return err;
}

static int steady_control_load_curve(struct steady_argument argument)
{
	struct steady_load_curve *call;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	call = kmalloc(sizeof(*call), GFP_KERNEL);
	if (!call)
		return -ENOMEM;

	err = steady_copy_in(call, sizeof(*call), argument) ?: steady_load_curve_call(call);
	kfree(call);
	return err;
}

static long steady_control_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct steady_argument argument = steady_argument(cmd, arg);

	switch (STEADY_COMMAND(cmd)) {
	case STEADY_COMMAND(STEADY_IOC_FEATURES):
		return steady_control_features(argument);
	case STEADY_COMMAND(STEADY_IOC_RESERVE):
		return steady_control_reserve(argument, false);
	case STEADY_COMMAND(STEADY_IOC_QUERY):
		return steady_control_reserve(argument, true);
	case STEADY_COMMAND(STEADY_IOC_LIST):
		return steady_control_list(argument);
	case STEADY_COMMAND(STEADY_IOC_LOAD_CURVE):
		return steady_control_load_curve(argument);
	default:
		return -ENOTTY;
	}
}

static const struct file_operations steady_control_fops = {
	.owner		= THIS_MODULE,
	.open		= nonseekable_open,
	.unlocked_ioctl	= steady_control_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
};

struct miscdevice steady_control = {
	.minor	= MISC_DYNAMIC_MINOR,
	.name	= "steady",
	.fops	= &steady_control_fops,
	.mode	= 0660,
};
