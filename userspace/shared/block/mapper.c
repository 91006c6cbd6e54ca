// SPDX-License-Identifier: GPL-2.0
/* The table of a device-mapper device, through libdevmapper. */
#include <errno.h>
#include <libdevmapper.h>
#include <stdio.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "shared/util/util.h"
#include "shared/block/topology.h"

bool mapper_owns(const struct disk *device)
{
	return disk_has(device, "dm");
}

struct mapper_name mapper_name(const struct disk *device)
{
	struct mapper_name name;

	if (disk_read(device, "dm/name", name.text, sizeof(name.text)) <= 0)
		snprintf(name.text, sizeof(name.text), "%s", device->name);
	return name;
}

static void keep_quiet(int level, const char *file, int line, int error, const char *format, ...)
{
	(void)level, (void)file, (void)line, (void)error, (void)format;
}

/* A table may hold a key, so it is wiped when the task is destroyed. Sets errno on failure. */
static struct dm_task *ask(const struct disk *device, int question)
{
	struct dm_task *task;
	int error;

	/* libdevmapper would try to make its control node, and hides why it failed. */
	if (geteuid()) {
		errno = EACCES;
		return NULL;
	}
	dm_log_with_errno_init(keep_quiet);
	task = dm_task_create(question);
	if (!task) {
		errno = EACCES;
		return NULL;
	}
	if (dm_task_set_major_minor(task, (int)major(device->number), (int)minor(device->number),
				    0) &&
	    dm_task_secure_data(task) && dm_task_no_flush(task) && dm_task_run(task))
		return task;

	error = dm_task_get_errno(task);
	dm_task_destroy(task);
	errno = error ? error : EACCES;
	return NULL;
}

/* libdevmapper's place in a table is opaque. */
struct cursor {
	struct dm_task *task;
	void *next;
	bool has_begun;
};

static bool next_target(struct cursor *cursor, struct target *target)
{
	char *type = NULL;

	if (!cursor->task || (cursor->has_begun && !cursor->next))
		return false;
	cursor->has_begun = true;
	cursor->next = dm_get_next_target(cursor->task, cursor->next, &target->start,
					  &target->length, &type, &target->parameters);
	target->start *= SECTOR_BYTES;
	target->length *= SECTOR_BYTES;
	target->type = type;
	return type;
}

static bool lay_out(const struct disk *device, struct target *target, struct layer *layer,
		    struct obstacle *obstacle)
{
	struct cursor status = { 0 };
	struct target line;
	bool is_done;

	target->status = NULL;
	if (!strcmp(target->type, "raid"))
		status.task = ask(device, DM_DEVICE_STATUS);
	while (next_target(&status, &line))
		if (line.start == target->start)
			target->status = line.parameters;

	is_done = target_lay_out(target, mapper_name(device).text, layer, obstacle);
	if (status.task)
		dm_task_destroy(status.task);
	return is_done;
}

bool mapper_read(const struct disk *device, struct layer *layer, struct obstacle *obstacle)
{
	struct cursor table = { .task = ask(device, DM_DEVICE_TABLE) };
	const int error = errno;
	struct target target;
	bool is_done = true;

	if (!table.task && error == EACCES)
		return obstacle_set(obstacle, OBSTACLE_DENIED,
				    "no permission to read the table of %s; run as root",
				    mapper_name(device).text);
	if (!table.task)
		return obstacle_set_errno(obstacle, error, "cannot read the table of %s",
					  mapper_name(device).text);

	while (is_done && next_target(&table, &target))
		is_done = lay_out(device, &target, layer, obstacle);
	dm_task_destroy(table.task);
	return is_done &&
	       (layer->count || obstacle_set(obstacle, OBSTACLE_DEVICE, "%s has no table",
					     mapper_name(device).text));
}

unsigned int mapper_count_crypts(const struct disk *device)
{
	struct cursor table = { .task = ask(device, DM_DEVICE_TABLE) };
	unsigned int count = 0;
	struct target target;

	while (next_target(&table, &target))
		count += !strcmp(target.type, "crypt");
	if (table.task)
		dm_task_destroy(table.task);
	return count;
}
