// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libudev.h>
#include <string.h>

#include "shared/follow/timer.h"
#include "src/steadyd/daemon.h"

static struct udev_monitor *monitor;
static void (*tell_change)(void);

static void update_stacks(void);

static int on_arrays(sd_event_source *source, int fd, uint32_t events, void *context)
{
	(void)source, (void)fd, (void)events, (void)context;
	update_stacks();
	tell_change();
	return 0;
}

/*
 * md sends no uevent when a member fails or is replaced, and tells only this file, which is
 * there once its module is loaded. Opening it anew clears the event.
 */
static void update_stacks(void)
{
	static sd_event_source *arrays;
	const int fd = open("/proc/mdstat", O_RDONLY | O_CLOEXEC);

	arrays = sd_event_source_disable_unref(arrays);
	if (fd >= 0)
		loop_adopt(&arrays, fd, EPOLLPRI, on_arrays);
	workers_start_stacks();
}

static bool can_have_scheduler(const struct disk *disk)
{
	char scheduler[DISK_WORD_SIZE];

	return !disk_scheduler(disk, scheduler);
}

void disks_rescan(bool afresh)
{
	struct disk_set disks = { 0 };

	disk_set_fill(&disks, can_have_scheduler);
	for_each_disk(disk, &disks)
		workers_start(disk, afresh);
	disk_set_free(&disks);
	update_stacks();
}

/* Any event will do: a disk that starts out on steady sends only "add". */
static void take_uevent(void)
{
	struct udev_device *device = udev_monitor_receive_device(monitor);
	const char *news;
	struct disk disk;

	if (!device) {
		if (errno == ENOBUFS)
			disks_rescan(false);
		return;
	}
	news = udev_device_get_property_value(device, "STEADY");
	if (!disk_from_name(&disk, basename(udev_device_get_devpath(device))))
		workers_start(&disk, news && !strcmp(news, "selected"));
	udev_device_unref(device);

	/* A change low in a stack is announced only there. */
	update_stacks();
}

static int on_uevent(sd_event_source *source, int fd, uint32_t events, void *context)
{
	(void)source, (void)fd, (void)events, (void)context;
	take_uevent();
	tell_change();
	return 0;
}

/* The kernel's own events need no udevd. */
enum exit_status disks_watch(void (*on_change)(void))
{
	static struct udev *udev;
	int ret;

	tell_change = on_change;
	udev = udev_new();
	monitor = udev ? udev_monitor_new_from_netlink(udev, "kernel") : NULL;
	ret = monitor ? udev_monitor_filter_add_match_subsystem_devtype(monitor, "block", "disk") :
			-errno;
	if (ret >= 0)
		ret = udev_monitor_enable_receiving(monitor);
	if (ret >= 0)
		ret = sd_event_add_io(loop(), NULL, udev_monitor_get_fd(monitor), EPOLLIN,
				      on_uevent, NULL);
	return ret < 0 ? fail_errno(ret, "cannot listen for disk events") : EXIT_OK;
}
