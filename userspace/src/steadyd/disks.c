// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libudev.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "shared/block/disk_set.h"
#include "src/steadyd/crew.h"
#include "src/steadyd/disks.h"

static struct udev *udev;
static struct udev_monitor *monitor;
static int arrays = -1;
/* An epoll descriptor for the monitor and the arrays. */
static int events = -1;

static int watch(int fd, uint32_t kind)
{
	struct epoll_event event = { .events = kind, .data.fd = fd };

	return epoll_ctl(events, EPOLL_CTL_ADD, fd, &event) ? -errno : 0;
}

static void unwatch_arrays(void)
{
	if (arrays < 0)
		return;
	epoll_ctl(events, EPOLL_CTL_DEL, arrays, NULL);
	close(arrays);
	arrays = -1;
}

/*
 * md sends no uevent when a member fails or is replaced, and tells only this file, which is
 * there once its module is loaded. Opening it anew takes the news.
 */
static void attend_stacks(void)
{
	unwatch_arrays();
	arrays = open("/proc/mdstat", O_RDONLY | O_CLOEXEC);
	if (arrays >= 0)
		watch(arrays, EPOLLPRI);
	crew_attend_stacks();
}

/* The kernel's own events need no udevd. */
enum exit_status disks_open(int *fd)
{
	int ret;

	*fd = events = epoll_create1(EPOLL_CLOEXEC);
	udev = events < 0 ? NULL : udev_new();
	monitor = udev ? udev_monitor_new_from_netlink(udev, "kernel") : NULL;
	ret = monitor ? udev_monitor_filter_add_match_subsystem_devtype(monitor, "block", "disk") :
			-errno;
	if (ret >= 0)
		ret = udev_monitor_enable_receiving(monitor);
	if (ret >= 0)
		ret = watch(udev_monitor_get_fd(monitor), EPOLLIN);
	if (ret < 0) {
		disks_close();
		return fail_errno(ret, "cannot listen for disk events");
	}
	return EXIT_OK;
}

void disks_close(void)
{
	unwatch_arrays();
	if (events >= 0)
		close(events);
	events = -1;
	monitor = udev_monitor_unref(monitor);
	udev = udev_unref(udev);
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
		crew_attend(disk, afresh);
	disk_set_free(&disks);
	attend_stacks();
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
		crew_attend(&disk, news && !strcmp(news, "selected"));
	udev_device_unref(device);

	/* A change low in a stack is announced only there. */
	attend_stacks();
}

void disks_take_event(void)
{
	struct epoll_event event;

	if (epoll_wait(events, &event, 1, 0) != 1)
		return;
	if (event.data.fd == arrays)
		attend_stacks();
	else
		take_uevent();
}
