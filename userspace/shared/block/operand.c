// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>

#include "shared/block/setup.h"
#include "shared/block/topology.h"

static enum exit_status take_device(struct operands *operands, const struct disk *device,
				    enum operand_rule rule)
{
	enum exit_status status = EXIT_OK;
	struct obstacle obstacle;
	struct stack stack;

	disk_set_add(&operands->devices, device);
	if (stack_resolve(&stack, device, &obstacle)) {
		for_each_disk(disk, &stack.disks)
			disk_set_add(&operands->disks, disk);
	} else if (rule == OPERANDS_STRICT) {
		status = obstacle_report(&obstacle);
	} else if (disk_is_selected(device)) {
		disk_set_add(&operands->disks, device);
	} else {
		stack_guess_disks(device, &operands->disks);
	}
	stack_free(&stack);
	return status;
}

/* A directory where nothing is mounted just now must not come to mean the system's disk. */
static enum exit_status take_mount_point(struct operands *operands, const char *path,
					 enum operand_rule rule)
{
	struct volumes volumes;
	enum exit_status status = volumes_find(&volumes, path);

	if (!status && !volumes.is_mount_point)
		status = fail(
			EXIT_USAGE,
			"%s is not a block device or a mount point; it is on what is mounted at %s",
			path, volumes.mount_point);

	for_each_volume(volume, &volumes) {
		if (status)
			break;
		if (volume->obstacle.kind &&
		    (rule == OPERANDS_STRICT || (volumes.count == 1 && !volume->device.number)))
			status = obstacle_report(&volume->obstacle);
		else if (volume->device.number)
			status = take_device(operands, &volume->device, rule);
	}
	volumes_free(&volumes);
	return status;
}

static enum exit_status take(struct operands *operands, const char *name, enum operand_rule rule)
{
	struct stat info;
	enum exit_status status = disk_stat_operand(name, &info);
	struct disk device;

	if (status)
		return status;
	if (S_ISDIR(info.st_mode) || S_ISREG(info.st_mode))
		return take_mount_point(operands, name, rule);
	status = disk_from_path(&device, name);
	return status ? status : take_device(operands, &device, rule);
}

enum exit_status operands_resolve(struct operands *operands, char *const *names,
				  enum operand_rule rule)
{
	enum exit_status status = EXIT_OK;

	*operands = (struct operands){ 0 };
	for (; *names && !status; names++)
		status = take(operands, *names, rule);
	return status;
}

void operands_free(struct operands *operands)
{
	disk_set_free(&operands->devices);
	disk_set_free(&operands->disks);
}
