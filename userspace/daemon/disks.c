// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <libudev.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/crew.h"
#include "daemon/disks.h"

static struct udev *udev;
static struct udev_monitor *monitor;

/* The kernel's own events need no udevd. */
enum outcome disks_open(int *fd)
{
	int ret;

	udev = udev_new();
	monitor = udev ? udev_monitor_new_from_netlink(udev, "kernel") : NULL;
	ret = monitor ? udev_monitor_filter_add_match_subsystem_devtype(monitor, "block", "disk") :
			-errno;
	if (ret >= 0)
		ret = udev_monitor_enable_receiving(monitor);
	if (ret < 0) {
		disks_close();
		return fail_errno(ret, "cannot listen for disk events");
	}
	*fd = udev_monitor_get_fd(monitor);
	return OUTCOME_OK;
}

void disks_close(void)
{
	monitor = udev_monitor_unref(monitor);
	udev = udev_unref(udev);
}

void disks_rescan(bool afresh)
{
	struct disk *disks;
	int count = disk_list_selected(&disks);

	if (count < 0)
		fail_errno(count, "cannot list /sys/block");
	for (int i = 0; i < count; i++)
		crew_attend(&disks[i], afresh);
	free(disks);
}

/* Any event will do: a disk that starts out on steady sends only "add". */
void disks_take_event(void)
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
		crew_attend(&disk, news && !strcmp(news, "selected"));
	udev_device_unref(device);
}
