// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/block/control.h"
#include "shared/util/reopen.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"
#include "shared/util/units.h"
#include "shared/block/stack.h"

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

static enum exit_status advise_user(const struct steady_verdict *verdict, const struct disk *disk,
				    const char *option)
{
	if (verdict->rate_fit)
		report("%s would fit now", format_rate(verdict->rate_fit).text);
	return fail(
		EXIT_BUSY,
		"stop another of this user's streams, or have root run 'steadyctl enable %s %s'",
		option, disk->node);
}

static enum exit_status advise(const struct steady_verdict *verdict, const struct disk *disk)
{
	switch (verdict->refusal) {
	case STEADY_REFUSAL_DISK_TIME:
	case STEADY_REFUSAL_MEMORY:
		advise_room(verdict, disk);
		return EXIT_BUSY;
	case STEADY_REFUSAL_LOSS_BOUND:
		return fail(
			EXIT_BUSY,
			"--max-loss %llums is the tightest that would fit now; ask for that, or stop another stream on %s",
			verdict->loss_ns / NSEC_PER_MSEC, disk->name);
	case STEADY_REFUSAL_STREAMS:
		return fail(EXIT_BUSY, "stop another stream on %s", disk->name);
	case STEADY_REFUSAL_USER_TIME:
		return advise_user(verdict, disk, "--user-time 100");
	case STEADY_REFUSAL_USER_MEMORY:
		return advise_user(verdict, disk, "--user-memory 100");
	case STEADY_REFUSAL_USER_STREAMS:
		return advise_user(verdict, disk, "--user-streams 16384");
	case STEADY_REFUSAL_CGROUP_MEMORY:
		if (verdict->rate_fit)
			report("%s would fit now", format_rate(verdict->rate_fit).text);
		return fail(
			EXIT_BUSY,
			"stop another stream of the cgroup, or raise its memory.max and memory.high");
	case STEADY_REFUSAL_CHURN:
		return fail(EXIT_BUSY, "try again in a few seconds");
	case STEADY_REFUSAL_BEHIND:
		return fail(EXIT_BUSY,
			    "try again soon; if it lasts, see the kernel log and the health of %s",
			    disk->node);
	case STEADY_REFUSAL_NO_CURVE:
		return fail(EXIT_NOT_READY, "run 'steadyctl profile %s'", disk->node);
	case STEADY_REFUSAL_NOT_SELECTED:
		return fail(EXIT_NOT_READY, "run 'steadyctl enable %s'", disk->node);
	case STEADY_REFUSAL_NO_STACK:
		return fail(EXIT_NOT_READY, "run 'steadyctl enable' on its mount point");
	case STEADY_REFUSAL_STACK_WRITES:
		return fail(EXIT_NOT_READY, "'steadyctl check' on its directory says why");
	case STEADY_REFUSAL_ZONED:
		return fail(EXIT_NOT_READY, "put the file on a disk that is not zoned");
	case STEADY_REFUSAL_FILE_SYSTEM:
		return fail(EXIT_NOT_READY, "put the file on ext4 or XFS");
	case STEADY_REFUSAL_FRAGMENTS:
		return fail(EXIT_NOT_READY, "copy it, or defragment it with e4defrag or xfs_fsr");
	case STEADY_REFUSAL_SHORT_QUEUE:
		return fail(EXIT_NOT_READY, "run 'steadyctl enable %s' to lengthen it", disk->node);
	case STEADY_REFUSAL_BYPASSED:
		return fail(
			EXIT_NOT_READY,
			"the kernel log says why; run 'steadyctl disable %s' and enable it again",
			disk->node);
	default:
		return EXIT_NOT_READY;
	}
}

/* The verdict does not say which disk of a stack had no room. */
static void find_fullest(const struct disk_set *disks, struct disk *fullest)
{
	int64_t most = -1, reserved;

	for_each_disk(disk, disks) {
		if (disk_read_number(disk, "queue/iosched/reserved_us", &reserved) ||
		    reserved <= most)
			continue;
		most = reserved;
		*fullest = *disk;
	}
}

/* Returns whether there was any. */
static bool report_findings(const struct diagnosis *diagnosis, enum use use)
{
	bool has_any = false;

	for_each_finding(finding, diagnosis) {
		if (!(finding->prevents & use))
			continue;
		report("%s%s%s", finding->text, finding->fix ? "; run: " : "",
		       finding->fix ? finding->fix : "");
		has_any = true;
	}
	return has_any;
}

/* For a file that is not simply on a disk. A new file may have no name yet. */
static enum exit_status advise_layered(const struct steady_reserve *request, bool is_for_room,
				       struct disk *disk)
{
	const bool writes = (fcntl(request->fd, F_GETFL) & O_ACCMODE) != O_RDONLY &&
			    !(request->flags & STEADY_RESERVE_READ);
	const enum use use = writes ? USE_RECORDING : USE_READING;
	char path[PATH_MAX] = "";
	struct diagnosis diagnosis = { 0 };
	bool is_explained = false;

	if (readlink(file_link(request->fd).text, path, sizeof(path) - 1) > 0 &&
	    !diagnosis_make(&diagnosis, writes ? dirname(path) : path, use)) {
		find_fullest(&diagnosis.disks, disk);
		is_explained = !is_for_room && report_findings(&diagnosis, use);
	}
	diagnosis_free(&diagnosis);
	return is_explained ? EXIT_NOT_READY : advise(&request->verdict, disk);
}

enum exit_status refusal_explain(const char *path, const struct steady_reserve *request, int error)
{
	struct obstacle obstacle;
	struct stat status;
	struct disk disk;

	if (error == -EPERM && control_check_priority(request->priority))
		return EXIT_DENIED;
	if (!request->verdict.refusal)
		return control_failure(error, "reserve a stream");

	report("%s: %s refused: %s", path,
	       request->slots ? "its schedule is" : format_rate(request->rate).text,
	       steady_refusal_text(request->verdict.refusal));
	if (!fstat(request->fd, &status) && !disk_from_number(&disk, status.st_dev) &&
	    !stack_is_needed(&disk) && stack_check_disk(&disk, &obstacle))
		return advise(&request->verdict, &disk);

	disk = (struct disk){ .name = "DISK", .node = "DISK" };
	return advise_layered(request, error == -EBUSY || error == -ETIME, &disk);
}
