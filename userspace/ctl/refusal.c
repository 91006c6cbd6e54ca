// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "common/control.h"
#include "common/util.h"
#include "ctl/refusal.h"
#include "ctl/units.h"

static void advise_room(const struct steady_verdict *verdict, const struct disk *disk)
{
	const char *setting =
		verdict->refusal == STEADY_REFUSAL_MEMORY ? "memory_limit_bytes" : "cycle_ms";

	if (verdict->rate_fit)
		report("%s would fit now; ask for that, stop another stream, or raise /sys/block/%s/queue/iosched/%s",
		       format_rate(verdict->rate_fit).text, disk->name, setting);
	else
		report("no rate would fit now; stop another stream, or raise /sys/block/%s/queue/iosched/%s",
		       disk->name, setting);
}

static enum outcome advise_selection(const struct disk *disk)
{
	char scheduler[DISK_WORD_SIZE];

	if (disk->number && disk_scheduler(disk, scheduler))
		return fail(OUTCOME_NOT_READY,
			    "%s cannot have an IO scheduler; put the file on a disk or a partition",
			    disk->name);
	return fail(OUTCOME_NOT_READY, "run 'steadyctl enable %s'", disk->node);
}

static enum outcome advise(const struct steady_verdict *verdict, const struct disk *disk)
{
	switch (verdict->refusal) {
	case STEADY_REFUSAL_DISK_TIME:
	case STEADY_REFUSAL_MEMORY:
		advise_room(verdict, disk);
		return OUTCOME_BUSY;
	case STEADY_REFUSAL_LOSS_BOUND:
		return fail(
			OUTCOME_BUSY,
			"--max-loss %llums is the tightest that would fit now; ask for that, or stop another stream on %s",
			verdict->loss_ns / NSEC_PER_MSEC, disk->name);
	case STEADY_REFUSAL_STREAMS:
		return fail(OUTCOME_BUSY, "stop another stream on %s", disk->name);
	case STEADY_REFUSAL_NO_CURVE:
		return fail(OUTCOME_NOT_READY, "run 'steadyctl profile %s'", disk->node);
	case STEADY_REFUSAL_NOT_SELECTED:
		return advise_selection(disk);
	case STEADY_REFUSAL_FILE_SYSTEM:
		return fail(OUTCOME_NOT_READY, "put the file on ext4 or XFS");
	case STEADY_REFUSAL_FRAGMENTS:
		return fail(OUTCOME_NOT_READY,
			    "copy it, or defragment it with e4defrag or xfs_fsr");
	case STEADY_REFUSAL_SHORT_QUEUE:
		return fail(OUTCOME_NOT_READY, "run 'steadyctl enable %s' to lengthen it",
			    disk->node);
	case STEADY_REFUSAL_BYPASSED:
		return fail(
			OUTCOME_NOT_READY,
			"the kernel log says why; run 'steadyctl disable %s' and enable it again",
			disk->node);
	default:
		return OUTCOME_NOT_READY;
	}
}

enum outcome refusal_explain(const char *path, const struct steady_reserve *request, int error)
{
	struct stat status;
	struct disk disk;

	if (!request->verdict.refusal)
		return control_failure(error, "reserve a stream");

	if (fstat(request->fd, &status) || disk_from_number(&disk, status.st_dev))
		disk = (struct disk){ .name = "DISK", .node = "DISK" };
	report("%s: %s refused: %s", path, format_rate(request->rate).text,
	       steady_refusal_text(request->verdict.refusal));
	return advise(&request->verdict, &disk);
}
