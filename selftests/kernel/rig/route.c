// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "route.h"

ssize_t put_by_mapping(struct recorder *recorder, const char *data, size_t bytes)
{
	if (!recorder->mapping) {
		int file = must_open(recorder->output.path, O_RDWR);

		recorder->mapping = mmap(NULL, MAPPING_BYTES, PROT_WRITE, MAP_SHARED, file, 0);
		if (recorder->mapping == MAP_FAILED || ftruncate(file, MAPPING_BYTES))
			err(1, "cannot map %s", recorder->output.path);
		close(file);
	}
	memcpy(recorder->mapping + recorder->position, data, bytes);
	return bytes;
}

ssize_t put_by_other_descriptor(struct recorder *recorder, const char *data, size_t bytes)
{
	int file = open(recorder->output.path, O_WRONLY);
	ssize_t done = pwrite(file, data, bytes, recorder->position);

	close(file);
	return done;
}

ssize_t put_by_splice(struct recorder *recorder, const char *data, size_t bytes)
{
	ssize_t done;
	int ends[2];

	if (pipe(ends))
		err(1, "pipe");
	done = write(ends[1], data, MIN(bytes, (size_t)PAGE));
	done = splice(ends[0], NULL, recorder->output.file, NULL, done, 0);
	close(ends[0]);
	close(ends[1]);
	return done;
}

ssize_t put_by_copy(struct recorder *recorder, const char *data, size_t bytes)
{
	int source = open(text("%s.source", recorder->output.path), O_RDWR | O_CREAT, 0600);
	off_t from = recorder->position;
	ssize_t done = pwrite(source, data, bytes, from);

	if (done > 0)
		done = copy_file_range(source, &from, recorder->output.file, NULL, done, 0);
	close(source);
	return done;
}
