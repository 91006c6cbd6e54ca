// SPDX-License-Identifier: GPL-2.0
#include "shared/block/control.h"
#include "shared/block/selection.h"

static enum exit_status select_steady(const struct selection *selection)
{
	const struct disk *disk = &selection->disk;
	int ret = disk_write(disk, "queue/scheduler", STEADY_SCHEDULER);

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
	if (!status && curve)
		status = control_load_curve(disk, curve);
	else if (!status)
		control_lengthen_queue(disk);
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
