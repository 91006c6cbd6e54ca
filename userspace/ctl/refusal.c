// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "common/control.h"
#include "common/util.h"
#include "ctl/refusal.h"
#include "common/settings.h"
#include "common/units.h"

/* The setting that would give more room, or NULL. Writing cycle_ms would fix the cycle. */
static const char *find_remedy(const struct steady_verdict *verdict, const struct disk *disk)
{
	const struct settings settings = settings_read(disk);
	int64_t memory = 0;

	if (verdict->refusal == STEADY_REFUSAL_MEMORY)
		return "memory_limit_bytes";
	if (!settings.values[SETTING_ADAPTIVE])
		return "cycle_ms";

	disk_read_number(disk, "queue/iosched/memory_reserved_bytes", &memory);
	if ((uint64_t)memory > settings.values[SETTING_MEMORY] / 8 * 7)
		return "memory_limit_bytes";
	if (settings.values[SETTING_CYCLE] >= settings.values[SETTING_CYCLE_MAX])
		return "cycle_max_ms";
	return NULL;
}

static void advise_room(const struct steady_verdict *verdict, const struct disk *disk)
{
	const char *setting = find_remedy(verdict, disk);
	char remedy[128] = "try again once the cycle has adapted";

	if (setting)
		snprintf(remedy, sizeof(remedy), "raise /sys/block/%s/queue/iosched/%s", disk->name,
			 setting);
	if (verdict->rate_fit)
		report("%s would fit now; ask for that, stop another stream, or %s",
		       format_rate(verdict->rate_fit).text, remedy);
	else
		report("no rate would fit now; stop another stream, or %s", remedy);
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

	if (error == -E2BIG)
		return fail(OUTCOME_NOT_READY,
			    "the loaded module is too old for variable rates; load this release's");
	if (!request->verdict.refusal)
		return control_failure(error, "reserve a stream");

	if (fstat(request->fd, &status) || disk_from_number(&disk, status.st_dev))
		disk = (struct disk){ .name = "DISK", .node = "DISK" };
	report("%s: %s refused: %s", path,
	       request->slots ? "its schedule is" : format_rate(request->rate).text,
	       steady_refusal_text(request->verdict.refusal));
	return advise(&request->verdict, &disk);
}
