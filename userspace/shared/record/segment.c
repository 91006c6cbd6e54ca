// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/record/recorder.h"

static int make_directories(struct segment *segment)
{
	char path[PATH_MAX];

	memcpy(path, segment->path, sizeof(path));
	for (char *slash = path + segment->fixed_length; (slash = strchr(slash, '/')); slash++) {
		*slash = '\0';
		if (!mkdir(path, 0777))
			segment->found_length = MIN(segment->found_length, strlen(path) - 1);
		else if (errno != EEXIST)
			return -errno;
		*slash = '/';
	}
	return 0;
}

static void remove_directories(const struct segment *segment)
{
	char path[PATH_MAX], *slash;

	memcpy(path, segment->path, sizeof(path));
	while ((slash = strrchr(path, '/')) && (size_t)(slash - path) > segment->found_length) {
		*slash = '\0';
		rmdir(path);
	}
}

int segment_create(struct segment *segment, const struct pattern *pattern, time_t start,
		   uint64_t number)
{
	struct tm parts;
	int ret;

	*segment =
		(struct segment){ .fixed_length = pattern->fixed_length, .found_length = PATH_MAX };
	ret = pattern_expand(pattern, localtime_r(&start, &parts), number, segment->path);
	if (!ret)
		ret = make_directories(segment);
	if (!ret) {
		segment->fd = open(segment->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		ret = segment->fd < 0 ? -errno : 0;
	}
	if (ret)
		remove_directories(segment);
	return ret;
}

int segment_write(struct segment *segment, const uint8_t *data, size_t length, size_t *written)
{
	for (*written = 0; *written < length;) {
		ssize_t step = write(segment->fd, data + *written, length - *written);

		if (step < 0)
			return -errno;
		*written += step;
		segment->bytes += step;
	}
	return 0;
}

static void note(struct segment *segment, int result)
{
	if (result < 0 && !segment->error)
		segment->error = -errno;
}

/* Waiting for a range reports a failed write anywhere in the file, and this one has no pages. */
void segment_check(struct segment *segment)
{
	const off_t beyond = (off_t)(segment->bytes + 1024 * MIB);

	note(segment, sync_file_range(segment->fd, beyond, 1, SYNC_FILE_RANGE_WAIT_BEFORE));
}

void segment_sync(struct segment *segment)
{
	const uint64_t bytes = segment->bytes;

	note(segment, fsync(segment->fd));
	if (!segment->error)
		segment->safe_bytes = bytes;
}

/* One that may be written but not read cannot be opened, and is left to the file's own sync. */
static void sync_directory(struct segment *segment, size_t length)
{
	char path[PATH_MAX + 1];
	int fd;

	snprintf(path, sizeof(path), "%.*s.", (int)length, segment->path);
	fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return;
	note(segment, fsync(fd));
	close(fd);
}

/* Another program may have put a file of its own under the name since. */
static void remove_file(const struct segment *segment)
{
	struct stat ours, named;

	if (!fstat(segment->fd, &ours) && !lstat(segment->path, &named) && !named.st_size &&
	    ours.st_dev == named.st_dev && ours.st_ino == named.st_ino)
		unlink(segment->path);
	remove_directories(segment);
}

void segment_close(struct segment *segment)
{
	const uint64_t known_safe = segment->safe_bytes;

	if (!segment->bytes) {
		remove_file(segment);
		close(segment->fd);
		return;
	}

	segment_sync(segment);
	for (size_t length = segment->fixed_length; segment->path[length]; length++)
		if (length == segment->fixed_length || segment->path[length - 1] == '/')
			sync_directory(segment, length);
	note(segment, close(segment->fd));
	if (segment->error)
		segment->safe_bytes = known_safe;
}
