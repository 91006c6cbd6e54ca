// SPDX-License-Identifier: GPL-2.0
#include "shared/block/control.h"
#include "shared/block/selection.h"

static enum outcome select_steady(const struct selection *selection)
{
	const struct disk *disk = &selection->disk;
	int ret = disk_write(disk, "queue/scheduler", STEADY_SCHEDULER);

	if (ret)
		return fail_errno(ret, "cannot select steady on %s", disk->name);
	previous_remember(disk, &selection->previous);
	return OUTCOME_OK;
}

enum outcome selection_make(struct selection *selection, const struct disk *disk,
			    const struct steady_curve *curve, const struct settings *settings)
{
	enum outcome outcome;

	*selection = (struct selection){ .disk = *disk, .was_selected = disk_is_selected(disk) };
	outcome = previous_capture(disk, &selection->previous);
	if (!outcome && !selection->was_selected)
		outcome = select_steady(selection);
	if (outcome)
		return outcome;

	selection->before = settings_read(disk);
	outcome = settings_write(disk, settings);
	if (!outcome && curve)
		outcome = control_load_curve(disk, curve);
	else if (!outcome)
		control_lengthen_queue(disk);
	if (outcome)
		selection_undo(selection);
	return outcome;
}

void selection_undo(const struct selection *selection)
{
	const struct disk *disk = &selection->disk;

	/* The limit on memory outlasts the scheduler. */
	settings_restore(disk, &selection->before);
	if (selection->was_selected || previous_restore(disk, &selection->previous))
		return;
	previous_forget(disk);
	report("%s is back on %s", disk->name, selection->previous.scheduler);
}
