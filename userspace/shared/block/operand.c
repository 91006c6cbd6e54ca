// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sys/stat.h>

#include "shared/block/operand.h"
#include "shared/block/stack.h"
#include "shared/block/volume.h"

static enum outcome take_device(struct operands *operands, const struct disk *device,
				enum operand_rule rule)
{
	enum outcome outcome = OUTCOME_OK;
	struct obstacle obstacle;
	struct stack stack;

	disk_set_add(&operands->devices, device);
	if (stack_resolve(&stack, device, &obstacle)) {
		for_each_disk(disk, &stack.disks)
			disk_set_add(&operands->disks, disk);
	} else if (rule == OPERANDS_STRICT) {
		outcome = obstacle_report(&obstacle);
	} else if (disk_is_selected(device)) {
		disk_set_add(&operands->disks, device);
	} else {
		stack_guess_disks(device, &operands->disks);
	}
	stack_free(&stack);
	return outcome;
}

/* A directory where nothing is mounted just now must not come to mean the system's disk. */
static enum outcome take_mount_point(struct operands *operands, const char *path,
				     enum operand_rule rule)
{
	struct volumes volumes;
	enum outcome outcome = volumes_find(&volumes, path);

	if (!outcome && !volumes.is_mount_point)
		outcome = fail(
			OUTCOME_USAGE,
			"%s is not a block device or a mount point; it is on what is mounted at %s",
			path, volumes.mount_point);

	for_each_volume(volume, &volumes) {
		if (outcome)
			break;
		if (volume->obstacle.kind &&
		    (rule == OPERANDS_STRICT || (volumes.count == 1 && !volume->device.number)))
			outcome = obstacle_report(&volume->obstacle);
		else if (volume->device.number)
			outcome = take_device(operands, &volume->device, rule);
	}
	volumes_free(&volumes);
	return outcome;
}

static enum outcome take(struct operands *operands, const char *name, enum operand_rule rule)
{
	struct stat status;
	enum outcome outcome = disk_stat_operand(name, &status);
	struct disk device;

	if (outcome)
		return outcome;
	if (S_ISDIR(status.st_mode) || S_ISREG(status.st_mode))
		return take_mount_point(operands, name, rule);
	outcome = disk_from_path(&device, name);
	return outcome ? outcome : take_device(operands, &device, rule);
}

enum outcome operands_resolve(struct operands *operands, char *const *names, enum operand_rule rule)
{
	enum outcome outcome = OUTCOME_OK;

	*operands = (struct operands){ 0 };
	for (; *names && !outcome; names++)
		outcome = take(operands, *names, rule);
	return outcome;
}

void operands_free(struct operands *operands)
{
	disk_set_free(&operands->devices);
	disk_set_free(&operands->disks);
}
