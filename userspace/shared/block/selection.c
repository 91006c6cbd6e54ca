// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "shared/block/control.h"
#include "shared/block/setup.h"

#define SUFFIX "previous"

static const struct document_format format = { .name = "steady-previous", .version = 1 };

/* Fails for a device that cannot have a scheduler. */
static enum exit_status saved_scheduler_capture(const struct disk *disk,
						struct saved_scheduler *previous)
{
	if (disk_scheduler(disk, previous->scheduler))
		return fail(EXIT_NOT_READY, "%s cannot have an IO scheduler", disk->name);
	disk_read_number(disk, "queue/nr_requests", &previous->nr_requests);
	if (disk_read_number(disk, "queue/max_sectors_kb", &previous->max_sectors_kb) ||
	    previous->max_sectors_kb <= LARGEST_REQUEST_KB)
		previous->max_sectors_kb = 0;
	return EXIT_OK;
}

enum exit_status saved_scheduler_restore(const struct disk *disk,
					 const struct saved_scheduler *previous)
{
	int ret = disk_write(disk, "queue/scheduler", previous->scheduler);

	if (ret)
		return fail_errno(ret, "cannot select %s on %s", previous->scheduler, disk->name);
	if (previous->nr_requests)
		ret = disk_write_number(disk, "queue/nr_requests", previous->nr_requests);
	if (ret)
		report("cannot set queue/nr_requests of %s back to %" PRId64 ": %s", disk->name,
		       previous->nr_requests, strerror(-ret));
	if (previous->max_sectors_kb)
		control_set_request_limit(disk, previous->max_sectors_kb);
	return EXIT_OK;
}

static void saved_scheduler_remember(const struct disk *disk,
				     const struct saved_scheduler *previous)
{
	struct json_object *document = document_new(&format);
	char path[PATH_MAX];
	int ret;

	object_put_unsigned(document, "diskseq", disk->sequence);
	object_put_text(document, "scheduler", previous->scheduler);
	object_put_number(document, "nr_requests", previous->nr_requests);
	object_put_number(document, "max_sectors_kb", previous->max_sectors_kb);
	runtime_path(disk, SUFFIX, path);
	ret = document_write(path, document);
	json_object_put(document);
	if (ret)
		report("'steadyctl disable' will not know to restore %s: cannot write %s: %s",
		       previous->scheduler, path, strerror(-ret));
}

/* The record may be of an earlier disk with this name, or of a scheduler since unloaded. */
static void take(const struct disk *disk, struct json_object *document,
		 struct saved_scheduler *previous)
{
	const char *scheduler =
		json_object_get_string(json_object_object_get(document, "scheduler"));
	uint64_t sequence = json_object_get_uint64(json_object_object_get(document, "diskseq"));

	if (sequence != disk->sequence || !scheduler || !*scheduler ||
	    !strcmp(scheduler, STEADY_SCHEDULER))
		return;
	if (!disk_offers(disk, scheduler)) {
		report("%s used %s, which is no longer loaded", disk->name, scheduler);
		return;
	}
	snprintf(previous->scheduler, sizeof(previous->scheduler), "%s", scheduler);
	previous->nr_requests =
		json_object_get_int64(json_object_object_get(document, "nr_requests"));
	previous->max_sectors_kb =
		json_object_get_int64(json_object_object_get(document, "max_sectors_kb"));
}

void saved_scheduler_recall(const struct disk *disk, struct saved_scheduler *previous)
{
	struct json_object *document;
	char path[PATH_MAX];
	struct error_text why;
	int ret;

	*previous = disk_offers(disk, "mq-deadline") ?
			    (struct saved_scheduler){ .scheduler = "mq-deadline" } :
			    (struct saved_scheduler){ .scheduler = "none" };
	runtime_path(disk, SUFFIX, path);
	ret = document_read(path, &format, &document, &why);
	if (!ret)
		take(disk, document, previous);
	else if (ret != -ENOENT)
		report("ignoring %s: %s", path, ret == -EBADMSG ? why.text : strerror(-ret));
	json_object_put(document);
}

bool saved_scheduler_exists(const struct disk *disk)
{
	char path[PATH_MAX];

	runtime_path(disk, SUFFIX, path);
	return !access(path, F_OK);
}

void saved_scheduler_forget(const struct disk *disk)
{
	runtime_unmark(disk, SUFFIX);
}

static enum exit_status select_steady(const struct selection *selection)
{
	const struct disk *disk = &selection->disk;
	int ret = disk_write(disk, "queue/scheduler", STEADY_SCHEDULER);

	if (ret == -EBUSY)
		return fail(
			EXIT_BUSY,
			"cannot select steady on %s while the kernel changes its adapter's disks; try again",
			disk->name);
	if (ret)
		return fail_errno(ret, "cannot select steady on %s", disk->name);
	saved_scheduler_remember(disk, &selection->previous);
	return EXIT_OK;
}

enum exit_status selection_make(struct selection *selection, const struct disk *disk,
				const struct steady_curve *curve, const struct settings *settings)
{
	enum exit_status status;

	*selection = (struct selection){ .disk = *disk, .was_selected = disk_is_selected(disk) };
	status = saved_scheduler_capture(disk, &selection->previous);
	if (!status && !selection->was_selected)
		status = select_steady(selection);
	if (status)
		return status;

	selection->before = settings_read(disk);
	status = settings_write(disk, settings);
	if (!status && curve) {
		status = control_load_curve(disk, curve);
	} else if (!status) {
		control_lengthen_queue(disk);
		control_limit_requests(disk);
	}
	if (status)
		selection_undo(selection);
	return status;
}

void selection_undo(const struct selection *selection)
{
	const struct disk *disk = &selection->disk;

	/* The limit on memory outlasts the scheduler. */
	settings_restore(disk, &selection->before);
	if (selection->was_selected || saved_scheduler_restore(disk, &selection->previous))
		return;
	saved_scheduler_forget(disk);
	report("%s is back on %s", disk->name, selection->previous.scheduler);
}
