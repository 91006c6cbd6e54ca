// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>

#include "shared/block/control.h"
#include "shared/block/faults.h"
#include "shared/plan/plan.h"
#include "shared/profile/store.h"
#include "shared/trial/testbed.h"
#include "shared/util/alloc.h"
#include "shared/util/scoped.h"
#include "shared/util/units.h"
#include "shared/util/util.h"

/* A change of scheduler would revoke them, whichever file system they are on. */
static enum exit_status check_no_streams(const struct disk *disk)
{
	int64_t streams = 0;

	if (disk_is_selected(disk))
		disk_read_number(disk, "queue/iosched/streams", &streams);
	if (!streams)
		return EXIT_OK;
	return fail(EXIT_BUSY,
		    "%s has %" PRId64
		    " running stream%s, which a trial would revoke; stop what 'steadyctl' lists",
		    disk->name, streams, plural(streams));
}

/* For a disk that uses steady, or should. */
static enum exit_status check_sound(const struct disk *disk, enum exit_status failure)
{
	enum exit_status status = EXIT_OK;
	struct faults faults = { 0 };

	faults_find(&faults, disk, disk->node, true);
	for_each_fault(fault, &faults) {
		auto_free char *line = fault_line(fault);

		status = fail(failure, "%s", line);
	}
	faults_free(&faults);
	return status;
}

/* The module does not give a curve back, so a disk that has one needs its stored profile. */
static enum exit_status fetch_profile(struct tried_disk *tried)
{
	const struct disk *disk = &tried->disk;

	/* One that cannot be read has been reported, and is as good as none. */
	store_fetch(disk, &tried->profile, &tried->has_stored_profile);
	if (tried->has_stored_profile || !disk_is_selected(disk))
		return EXIT_OK;
	return fail(
		EXIT_NOT_READY,
		"%s has no stored profile to get back after a trial; run 'steadyctl profile %s'",
		disk->name, disk->node);
}

static enum exit_status prepare(struct tried_disk *tried)
{
	const struct disk *disk = &tried->disk;
	enum exit_status status = check_no_streams(disk);

	if (!status)
		status = module_load(disk);
	if (!status)
		status = control_check_rights();
	if (status)
		return status;

	/* This also keeps steadyd from measuring the disk once that uses steady. */
	tried->lock = disk_lock(disk);
	if (disk_is_selected(disk))
		status = check_sound(disk, EXIT_NOT_READY);
	return status ? status : fetch_profile(tried);
}

enum exit_status testbed_open(struct testbed *testbed, const struct disk *device)
{
	enum exit_status status = EXIT_OK;
	struct obstacle obstacle;
	struct stack stack;

	*testbed = (struct testbed){ .device = *device };
	if (!stack_resolve(&stack, device, &obstacle))
		status = obstacle_report(&obstacle);

	/* Everyone locks disks in the order of their names. */
	for (size_t i = 0; !status && i < stack.disks.count; i++) {
		struct tried_disk *tried = ARRAY_APPEND(testbed->disks, testbed->count);

		*tried = (struct tried_disk){ .disk = stack.disks.items[i], .lock.fd = -1 };
		status = prepare(tried);
	}
	stack_free(&stack);
	return status;
}

void testbed_close(struct testbed *testbed)
{
	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++) {
		disk_unlock(tried->lock);
		tunables_free(&tried->tunables);
	}
	free(testbed->disks);
	*testbed = (struct testbed){ 0 };
}

struct measuring {
	pthread_t thread;
	struct tried_disk *tried;
	measurement_observer *observer;
	enum exit_status status;
};

static void *measure(void *argument)
{
	struct measuring *job = argument;

	job->status = profile_measure(&job->tried->disk, NULL, job->observer, &job->tried->profile);
	return NULL;
}

enum exit_status testbed_measure(struct testbed *testbed, measurement_observer *observer)
{
	struct measuring *jobs = alloc_zeroed(testbed->count * sizeof(*jobs));
	enum exit_status status = EXIT_OK;
	size_t count = 0;

	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++) {
		int error;

		if (status || tried->has_stored_profile)
			continue;
		/* They take about the same time, so the first stands for all. */
		jobs[count] =
			(struct measuring){ .tried = tried, .observer = count ? NULL : observer };
		error = pthread_create(&jobs[count].thread, NULL, measure, &jobs[count]);
		if (error)
			status = fail_errno(error, "cannot start a thread");
		else
			count++;
	}
	for (size_t i = 0; i < count; i++) {
		pthread_join(jobs[i].thread, NULL);
		status = status ? status : jobs[i].status;
	}
	free(jobs);
	return status;
}

void testbed_note(struct testbed *testbed)
{
	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++) {
		const struct disk *disk = &tried->disk;

		tried->was_selected = disk_is_selected(disk);
		tried->had_saved_scheduler = saved_scheduler_exists(disk);
		tried->tunables = tunables_read(disk);
		if (tried->was_selected) {
			tried->settings = settings_read(disk);
			saved_scheduler_recall(disk, &tried->peer);
		} else {
			tried->settings = enabled_read(disk).settings;
			/* All disks share these, and others may have streams. */
			for (enum setting i = 0; i < SETTINGS; i++)
				tried->settings.has[i] &= !setting_is_shared(i);
			disk_scheduler(disk, tried->peer.scheduler);
		}
	}
}

enum exit_status testbed_use_peer(const struct testbed *testbed)
{
	enum exit_status status = EXIT_OK;

	/* Some may have come while the disks were measured. */
	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++)
		status = status ? status : check_no_streams(&tried->disk);
	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++) {
		if (status || !tried->was_selected)
			continue;
		enabled_begin_trial(&tried->disk);
		status = saved_scheduler_restore(&tried->disk, &tried->peer);
	}
	return status;
}

static enum exit_status select_steady(const struct tried_disk *tried)
{
	const struct disk *disk = &tried->disk;
	enum exit_status status = EXIT_OK;
	struct selection selection;

	if (!disk_is_profiled(disk))
		status = selection_make(&selection, disk, &tried->profile.curve, &tried->settings);
	if (!status && tried->was_selected)
		status = tunables_restore(disk, &tried->tunables);
	enabled_end_trial(disk);
	return status;
}

enum exit_status testbed_use_steady(const struct testbed *testbed)
{
	struct disk device = testbed->device;
	enum exit_status status = EXIT_OK;

	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++)
		status = status ? status : select_steady(tried);
	return status ? status : stack_loader_refresh(&(const struct disk_set){ &device, 1 });
}

static bool uses_peer(const struct tried_disk *tried)
{
	char scheduler[DISK_WORD_SIZE];

	return !disk_scheduler(&tried->disk, scheduler) &&
	       !strcmp(scheduler, tried->peer.scheduler);
}

enum exit_status testbed_check_kept(const struct testbed *testbed, bool uses_steady)
{
	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++) {
		if (uses_steady && check_sound(&tried->disk, EXIT_SPOILED))
			return EXIT_SPOILED;
		if (!uses_steady && !uses_peer(tried))
			return fail(EXIT_SPOILED,
				    "another program changed the scheduler of %s during the trial",
				    tried->disk.name);
	}
	return EXIT_OK;
}

static enum exit_status restore(const struct tried_disk *tried)
{
	const struct disk *disk = &tried->disk;
	enum exit_status status = EXIT_OK;
	struct disk now;

	/* It may have been unplugged, and another disk have got its name. */
	if (disk_from_name(&now, disk->name) || now.sequence != disk->sequence)
		return EXIT_OK;

	if (tried->was_selected) {
		status = select_steady(tried);
	} else {
		if (!uses_peer(tried))
			status = saved_scheduler_restore(disk, &tried->peer);
		if (!status)
			status = tunables_restore(disk, &tried->tunables);
	}
	if (!status && !tried->had_saved_scheduler)
		saved_scheduler_forget(disk);
	return status;
}

enum exit_status testbed_restore(const struct testbed *testbed)
{
	enum exit_status status = EXIT_OK;

	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++) {
		const enum exit_status own = restore(tried);

		status = status ? status : own;
	}
	stack_loader_refresh(NULL);
	return status;
}

uint64_t testbed_bytes_read(const struct testbed *testbed)
{
	uint64_t bytes = 0;

	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++) {
		char text[512], *field = text;
		uint64_t sectors = 0;

		/* They are the third field. */
		disk_read(&tried->disk, "stat", text, sizeof(text));
		for (int i = 0; i < 3; i++)
			sectors = strtoull(field, &field, 10);
		bytes += sectors * SECTOR_BYTES;
	}
	return bytes;
}

uint64_t tried_disk_plan(const struct tried_disk *tried, uint64_t rate, uint64_t most)
{
	static struct capacity capacity;
	static struct mix mix;
	struct machine machine = { .params = steady_default_params(),
				   .memory_limit = physical_memory_bytes(),
				   .is_busy = true };
	struct settings settings =
		disk_is_selected(&tried->disk) ? settings_read(&tried->disk) : tried->settings;

	machine.params.curve = &tried->profile.curve;
	/* An adaptive cycle is what the last streams have made of it. */
	if (settings.has[SETTING_ADAPTIVE] && settings.values[SETTING_ADAPTIVE])
		settings.has[SETTING_CYCLE] = false;
	if (settings_apply(&settings, &machine.params, &machine.memory_limit))
		return 0;
	mix.parts[0] = (struct part){ .kind.spec.rate = rate, .count = most };
	mix.nr_parts = 1;
	capacity_find(&machine, &mix, &capacity);
	return capacity.tallies[0].admitted;
}
