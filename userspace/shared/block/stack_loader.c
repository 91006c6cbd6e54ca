// SPDX-License-Identifier: GPL-2.0
/*
 * Gives the module its stacks.
 *
 * A device cannot be removed while it is open, so none is opened without need: a mark
 * says which have a stack to take away.
 */
#include <dirent.h>
#include <stdio.h>
#include <steady.h>
#include <unistd.h>

#include "shared/block/control.h"
#include "shared/block/setup.h"
#include "shared/util/util.h"
#include "shared/block/topology.h"

#define MARK "stack"

/* dm-crypt divides a pool of pages evenly among all its targets on the machine. */
#define CRYPT_DIRTY_PERCENT 5

static bool is_built_on(const struct disk *device)
{
	const struct dirent *entry;
	char path[PATH_MAX];
	DIR *holders;

	snprintf(path, sizeof(path), "/sys/block/%s/holders", device->name);
	holders = opendir(path);
	if (!holders)
		return false;
	do
		entry = readdir(holders);
	while (entry && entry->d_name[0] == '.');
	closedir(holders);
	return entry;
}

static bool any_is_selected(const struct disk_set *disks)
{
	for_each_disk(disk, disks)
		if (disk_is_selected(disk))
			return true;
	return false;
}

static bool may_want_stack(const struct disk *device)
{
	struct disk_set disks = { 0 };
	bool may_want;

	if (!device->capacity || is_built_on(device))
		return false;
	stack_guess_disks(device, &disks);
	may_want = any_is_selected(&disks);
	disk_set_free(&disks);
	return may_want;
}

static uint32_t dirty_percent(const struct stack *stack, const struct disk_set *devices)
{
	unsigned int crypts = 0;

	if (!stack->queuing_crypts.count)
		return 0;
	for_each_disk(device, devices)
		crypts += mapper_owns(device) ? mapper_count_crypts(device) : 0;
	return MAX(CRYPT_DIRTY_PERCENT / MAX(crypts, 1), 1);
}

static enum exit_status load(const struct stack *stack, const struct disk_set *devices)
{
	struct steady_load_stack request = {
		.flags = stack->flags,
		.spans = (uintptr_t)stack->spans,
		.count = stack->count,
		.dirty_percent = dirty_percent(stack, devices),
		.grain = stack->grain,
	};
	enum exit_status status = disk_open(&stack->device, 0, &request.fd);
	char action[MAPPER_NAME_SIZE + 32];
	int ret;

	if (status)
		return status;
	ret = steady_set_stack(&request, sizeof(request));
	close(request.fd);
	if (!ret) {
		runtime_mark(&stack->device, MARK);
		return EXIT_OK;
	}
	snprintf(action, sizeof(action), "load the stack of %s", mapper_name(&stack->device).text);
	return control_failure(ret, action);
}

static void unload(const struct disk *device)
{
	struct steady_load_stack request = { 0 };

	if (!stack_loader_has_loaded(device) || !device->capacity ||
	    disk_open(device, 0, &request.fd))
		return;
	steady_set_stack(&request, sizeof(request));
	close(request.fd);
	runtime_unmark(device, MARK);
}

static enum exit_status refresh(const struct disk *device, const struct disk_set *devices)
{
	enum exit_status status = EXIT_OK;
	struct obstacle obstacle = { 0 };
	struct stack stack = { 0 };
	const bool wants_stack = may_want_stack(device) &&
				 stack_resolve(&stack, device, &obstacle) &&
				 any_is_selected(&stack.disks);

	if (wants_stack)
		status = load(&stack, devices);
	else if (!stack.count && obstacle.kind && stack_loader_has_loaded(device))
		report("%s loses its streams: %s", mapper_name(device).text, obstacle.text);

	/* The old one may no longer be true. */
	if (!wants_stack || status)
		unload(device);
	stack_free(&stack);
	return status;
}

enum exit_status stack_loader_refresh(const struct disk_set *wanted)
{
	/* Or an older reading could be loaded over a newer one. */
	const struct disk_lock lock = runtime_lock("stacks");
	struct disk_set devices = { 0 };
	enum exit_status status = disk_set_fill(&devices, stack_is_needed);

	for_each_disk(device, &devices) {
		const enum exit_status own = refresh(device, &devices);

		if (!status && wanted && disk_set_has(wanted, device))
			status = own;
	}
	disk_set_free(&devices);
	disk_unlock(lock);
	return status;
}

bool stack_loader_has_work(void)
{
	struct disk_set devices = { 0 };
	bool has_work;

	disk_set_fill(&devices, stack_is_needed);
	has_work = devices.count;
	disk_set_free(&devices);
	return has_work;
}

bool stack_loader_has_loaded(const struct disk *device)
{
	return runtime_is_marked(device, MARK);
}
