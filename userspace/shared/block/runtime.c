// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "shared/block/setup.h"

void runtime_path(const struct disk *disk, const char *suffix, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, RUNTIME_DIRECTORY "/%s.%s", disk->name, suffix);
}

/* A link to the disk's sequence number, which is written and read in one step. */
void runtime_mark(const struct disk *disk, const char *mark)
{
	char path[PATH_MAX], sequence[DISK_WORD_SIZE];

	if (runtime_is_marked(disk, mark))
		return;
	runtime_unmark(disk, mark);
	runtime_path(disk, mark, path);
	snprintf(sequence, sizeof(sequence), "%" PRIu64, disk->sequence);
	if (make_parents(path) || symlink(sequence, path))
		fail_errno(errno, "cannot make %s", path);
}

void runtime_unmark(const struct disk *disk, const char *mark)
{
	char path[PATH_MAX];

	runtime_path(disk, mark, path);
	unlink(path);
}

bool runtime_is_marked(const struct disk *disk, const char *mark)
{
	char path[PATH_MAX], text[DISK_WORD_SIZE] = "";
	uint64_t sequence;

	runtime_path(disk, mark, path);
	return readlink(path, text, sizeof(text) - 1) > 0 && disk_parse_count(text, &sequence) &&
	       sequence == disk->sequence;
}

static int open_lock(const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), RUNTIME_DIRECTORY "/%s.lock", name);
	make_parents(path);
	return open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
}

struct disk_lock runtime_lock(const char *name)
{
	const struct disk_lock lock = { .fd = open_lock(name) };

	if (lock.fd >= 0)
		flock(lock.fd, LOCK_EX);
	return lock;
}

/*
 * A lock on the device node would hold up udev and partitioning tools. Without
 * a writable /run this goes on unlocked, which is safe: two measurements see
 * each other as other IO.
 */
struct disk_lock disk_lock(const struct disk *disk)
{
	struct disk_lock lock = { .fd = open_lock(disk->name) };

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
