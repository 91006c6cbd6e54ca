// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "common/document.h"
#include "common/runtime.h"

void runtime_path(const struct disk *disk, const char *suffix, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, RUNTIME_DIRECTORY "/%s.%s", disk->name, suffix);
}

/*
 * A lock on the device node would hold up udev and partitioning tools. Without
 * a writable /run this goes on unlocked, which is safe: two measurements see
 * each other as other IO.
 */
struct disk_lock disk_lock(const struct disk *disk)
{
	struct disk_lock lock = { 0 };
	char path[PATH_MAX];

	runtime_path(disk, "lock", path);
	make_parents(path);
	lock.fd = open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
	if (lock.fd >= 0 && flock(lock.fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK) {
		report("waiting for another program that is measuring %s", disk->name);
		lock.waited = !flock(lock.fd, LOCK_EX);
	}
	return lock;
}

void disk_unlock(struct disk_lock lock)
{
	if (lock.fd >= 0)
		close(lock.fd);
}
