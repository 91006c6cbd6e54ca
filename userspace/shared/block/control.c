// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <steady.h>
#include <string.h>
#include <unistd.h>

#include "shared/block/control.h"

/* Requests that steady holds keep their tags, so it wants many: most for write streams. */
#define NR_REQUESTS 1024
/* For a disk that refuses so many. */
#define NR_REQUESTS_FALLBACK 256

enum exit_status control_failure(int error, const char *action)
{
	switch (error) {
	case -ENOENT:
		return fail(EXIT_NOT_READY,
			    "cannot %s: the " STEADY_MODULE
			    " module is not loaded; run 'steadyctl enable DISK'",
			    action);
	case -EACCES:
		return fail(EXIT_DENIED,
			    "cannot %s: no permission to open " STEADY_DEVICE
			    "; run as root, or ask for access to it",
			    action);
	case -EPERM:
		return fail(EXIT_DENIED, "cannot %s without CAP_SYS_ADMIN; run as root", action);
	default:
		return fail_errno(error, "cannot %s", action);
	}
}

enum exit_status control_check_rights(void)
{
	/* With no disk named, the kernel can only refuse; what matters is how. */
	const struct steady_load_curve request = { .fd = -1 };
	int ret = steady_set_curve(&request, sizeof(request));

	if (ret == -ENOENT || ret == -EACCES || ret == -EPERM)
		return control_failure(ret, "load a curve");
	return EXIT_OK;
}

enum exit_status control_check_priority(int32_t priority)
{
	struct steady_reserve request = { .fd = -1, .rate = 1, .priority = priority };

	if (priority > 0 && steady_query(&request, sizeof(request)) == -EPERM)
		return fail(EXIT_DENIED,
			    "a priority above 0 needs CAP_SYS_NICE; run as root, or leave it out");
	return EXIT_OK;
}

static enum exit_status not_selected(const struct disk *disk)
{
	return fail(EXIT_NOT_READY,
		    "%s does not use the steady scheduler; run 'steadyctl enable %s'", disk->name,
		    disk->node);
}

int control_reserve_again(struct steady_reserve *request)
{
	const struct steady_reserve asked = *request;
	const int ret = steady_query(request, sizeof(*request));

	if (ret)
		return ret;
	*request = asked;
	return steady_request(request, sizeof(*request));
}

enum exit_status control_check_selected(const struct disk *disk)
{
	return disk_is_selected(disk) ? EXIT_OK : not_selected(disk);
}

void control_warn_if_unchecked(const struct disk *disk)
{
	int64_t admission;

	if (!disk_read_number(disk, "queue/iosched/admission", &admission) && !admission)
		report("warning: admission is off on %s, so nothing is guaranteed; write 1 to /sys/block/%s/queue/iosched/admission",
		       disk->name, disk->name);
}

static enum exit_status load_failure(const struct disk *disk, const struct steady_curve *curve,
				     int error)
{
	switch (error) {
	case -ENODEV:
		return not_selected(disk);
	case -EMEDIUMTYPE:
		return fail(EXIT_BAD_PROFILE,
			    "the profile is of a disk of %llu bytes, and %s has %" PRIu64
			    "; run 'steadyctl profile %s'",
			    curve->capacity, disk->name, disk->capacity, disk->node);
	case -EBUSY:
		return fail(
			EXIT_BUSY,
			"the streams on %s would not fit under this curve; load it when there are fewer",
			disk->name);
	default:
		return control_failure(error, "load a curve");
	}
}

int64_t control_lengthen_queue(const struct disk *disk)
{
	int64_t before;
	int ret;

	if (disk_read_number(disk, "queue/nr_requests", &before) || before >= NR_REQUESTS)
		return 0;
	ret = disk_write_number(disk, "queue/nr_requests", NR_REQUESTS);
	if (ret && ret != -EBUSY && before >= NR_REQUESTS_FALLBACK)
		return 0;
	if (ret && ret != -EBUSY)
		ret = disk_write_number(disk, "queue/nr_requests", NR_REQUESTS_FALLBACK);
	if (!ret)
		return before;
	report("cannot raise queue/nr_requests of %s from %" PRId64 ": %s", disk->name, before,
	       strerror(-ret));
	return 0;
}

bool control_set_request_limit(const struct disk *disk, int64_t kilobytes)
{
	int64_t before, read_ahead;
	int ret = disk_read_number(disk, "queue/max_sectors_kb", &before);

	if (!ret)
		ret = disk_read_number(disk, "queue/read_ahead_kb", &read_ahead);
	if (!ret)
		ret = disk_write_number(disk, "queue/max_sectors_kb", kilobytes);
	if (ret) {
		report("cannot set queue/max_sectors_kb of %s to %" PRId64 ": %s", disk->name,
		       kilobytes, strerror(-ret));
		return false;
	}

	/*
	 * Newer kernels read two requests ahead by default. At this change they would keep that,
	 * but raise a smaller value that an administrator has chosen.
	 */
	disk_write_number(disk, "queue/read_ahead_kb",
			  read_ahead == 2 * before ? 2 * kilobytes : read_ahead);
	return true;
}

int64_t control_limit_requests(const struct disk *disk)
{
	int64_t before;

	if (disk_read_number(disk, "queue/max_sectors_kb", &before) || before <= LARGEST_REQUEST_KB)
		return 0;
	return control_set_request_limit(disk, LARGEST_REQUEST_KB) ? before : 0;
}

enum exit_status control_load_curve(const struct disk *disk, const struct steady_curve *curve)
{
	struct steady_load_curve request = { .curve = *curve };
	enum exit_status status = control_check_selected(disk);
	int64_t old_length, old_limit;
	int ret;

	if (!status)
		status = disk_open(disk, 0, &request.fd);
	if (status)
		return status;

	old_length = control_lengthen_queue(disk);
	old_limit = control_limit_requests(disk);
	ret = steady_set_curve(&request, sizeof(request));
	close(request.fd);
	if (ret && old_length)
		disk_write_number(disk, "queue/nr_requests", old_length);
	if (ret && old_limit)
		control_set_request_limit(disk, old_limit);
	return ret ? load_failure(disk, curve, ret) : EXIT_OK;
}
