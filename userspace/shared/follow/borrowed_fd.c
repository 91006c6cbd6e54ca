// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <sys/pidfd.h>
#include <unistd.h>

#include "shared/follow/process.h"

struct proc_path borrowed_fd_link(const struct file *file)
{
	const pid_t pid = file->process->pid;

	return file->fd < 0 ? proc_mapping_link(pid, &file->mapping) :
			      proc_path(pid, "fd/%d", file->fd);
}

/* Anyone may read the link of a mapping, but only root may follow it. */
static int open_mapped(const struct file *file)
{
	const struct proc_path link = borrowed_fd_link(file);
	int fd = open(link.text, O_PATH | O_CLOEXEC);
	char path[PATH_MAX];

	if (fd < 0 && errno == EPERM && !proc_read_link(link, path))
		fd = open(path, O_PATH | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

int borrowed_fd_stat(const struct file *file, struct statx *status)
{
	int fd, ret;

	if (file->fd >= 0)
		return proc_stat(AT_FDCWD, borrowed_fd_link(file).text, status);
	fd = open_mapped(file);
	if (fd < 0)
		return fd;
	ret = proc_stat(fd, "", status);
	close(fd);
	return ret;
}

/* Opening can have effects, so the file is first known to be the one that was matched. */
static int read_mapped(const struct file *file)
{
	const int place = open_mapped(file);
	struct statx status;
	int fd = -EBADF;

	if (place < 0)
		return place;
	if (!proc_stat(place, "", &status) && S_ISREG(status.stx_mode) &&
	    is_same_file(file_id_of(&status), file->now.id)) {
		fd = open(proc_path(getpid(), "fd/%d", place).text,
			  O_RDONLY | O_NONBLOCK | O_CLOEXEC);
		fd = fd < 0 ? -errno : fd;
	}
	close(place);
	return fd;
}

static int take_mapped(const struct file *file, struct borrowed_fd *borrowed)
{
	struct actor actor;
	const int ret = proc_read_actor(file->process->pid, &actor);

	if (ret)
		return ret;
	/* A child inherits the mapping, and with it the use of its parent's stream. */
	*borrowed = (struct borrowed_fd){
		.fd = read_mapped(file),
		.flags = O_RDONLY,
		.position = file->mapping.offset,
		.has_stream = stream_of_file(&actor, file->now.id),
	};
	return MIN(borrowed->fd, 0);
}

static int take_open(const struct file *file, struct borrowed_fd *borrowed)
{
	struct steady_locate place = { .fd = pidfd_getfd(file->process->pidfd, file->fd, 0) };

	if (place.fd < 0)
		return -errno;
	/* The module may be loaded later, and the refusal until then is worth telling. */
	if (steady_locate(&place, sizeof(place)))
		place.position = MAX(lseek(place.fd, 0, SEEK_CUR), 0);
	*borrowed = (struct borrowed_fd){
		.fd = place.fd,
		.flags = fcntl(place.fd, F_GETFL),
		.position = place.position,
		.has_stream = place.result & STEADY_LOCATED_STREAM,
		.is_watched = place.result & STEADY_LOCATED_WATCHED,
		.is_viewed = place.result & STEADY_LOCATED_VIEWED,
	};
	return 0;
}

int borrowed_fd_get(const struct file *file, struct borrowed_fd *borrowed)
{
	const int ret = (file->fd < 0 ? take_mapped : take_open)(file, borrowed);
	struct statx status;

	if (ret)
		return ret;
	/* The number may have gone to another file since it was seen, or the pid to another process. */
	if (process_has_ended(file->process) || borrowed->flags & O_PATH ||
	    proc_stat(borrowed->fd, "", &status) ||
	    !is_same_file(file_id_of(&status), file->now.id)) {
		close(borrowed->fd);
		return -EBADF;
	}
	return 0;
}
