// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/steady. The UAPI header says what each call does.
 */
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "admit/api.h"
#include "api.h"
#include "vfs/observe.h"

static int steady_control_features(struct steady_argument argument)
{
	struct steady_features features = {
		.features = STEADY_FEATURE_READ | STEADY_FEATURE_WRITE | STEADY_FEATURE_DIRECT |
			    STEADY_FEATURE_MOVE | STEADY_FEATURE_COMBINE | STEADY_FEATURE_MEAN |
			    STEADY_FEATURE_SCHEDULE | STEADY_FEATURE_GROUP | STEADY_FEATURE_TIED |
			    STEADY_FEATURE_MAPPED | STEADY_FEATURE_STACK | STEADY_FEATURE_LISTEN |
			    STEADY_FEATURE_SHED | STEADY_FEATURE_USERS | STEADY_FEATURE_RUNS |
			    STEADY_FEATURE_BURSTS | STEADY_FEATURE_VIEWINGS,
		.reserve_flags = STEADY_RESERVE_FLAGS,
	};

	return steady_copy_out(argument, &features, sizeof(features));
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

	entry = steady_argument_grown(steady_argument_at(call.streams, call.entry_size),
				      struct steady_stream_info, used_bytes);
	err = steady_check_size(entry, sizeof(info));

	for (u64 id = call.after_id; !err && count < call.count; cond_resched()) {
		stream = steady_stream_after(id);
		if (!stream)
			break;

		id = stream->id;
		if (all || uid_eq(stream->owner.uid, current_euid())) {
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

static int steady_control_locate(struct steady_argument argument)
{
	struct steady_stream_file target;
	struct steady_locate call;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument) ?:
	      steady_stream_file_open(&target, call.fd, 0, 0);
	if (err)
		return err;

	call.position = steady_stream_file_locate(&target);
	call.result = steady_observe_locate(target.shown);
	steady_admission_lock();
	call.result |= steady_stream_exists(target.file, NULL) ? STEADY_LOCATED_STREAM : 0;
	steady_admission_unlock();

	steady_stream_file_close(&target);
	return steady_copy_out(argument, &call, sizeof(call));
}

static int steady_load_curve(struct block_device *bdev, const struct steady_curve *curve)
{
	struct steady_disk *disk = steady_disk_find(disk_devt(bdev->bd_disk));
	struct steady_params params;
	int err;

	if (!disk)
		return -ENODEV;

	if (steady_curve_check(curve)) {
		err = -EINVAL;
	} else if (curve->capacity != get_capacity(bdev->bd_disk) << SECTOR_SHIFT) {
		err = -EMEDIUMTYPE;
	} else {
		steady_admission_lock();
		steady_admission_lock_disk(disk);
		params = disk->admission.params;
		params.curve = curve;
		err = steady_set_params(disk, &params);
		steady_admission_unlock();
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

	if (steady_file_as_device(file))
		err = steady_load_curve(steady_file_as_device(file), &call->curve);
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
		return steady_reserve_ioctl(argument, false);
	case STEADY_COMMAND(STEADY_IOC_QUERY):
		return steady_reserve_ioctl(argument, true);
	case STEADY_COMMAND(STEADY_IOC_GROUP):
		return steady_reserve_group_ioctl(argument);
	case STEADY_COMMAND(STEADY_IOC_LIST):
		return steady_control_list(argument);
	case STEADY_COMMAND(STEADY_IOC_LOAD_CURVE):
		return steady_control_load_curve(argument);
	case STEADY_COMMAND(STEADY_IOC_LOAD_STACK):
		return steady_stack_load(argument);
	case STEADY_COMMAND(STEADY_IOC_LOCATE):
		return steady_control_locate(argument);
	case STEADY_COMMAND(STEADY_IOC_LISTEN):
		return steady_event_listen(argument);
	case STEADY_COMMAND(STEADY_IOC_WATCH):
		return steady_watch_ioctl(argument);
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
