// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "calls.h"
#include "recorders.h"
#include "route.h"

struct recorder *unreserved_recorder(const struct disk *disk, int64_t rate, int flags)
{
	struct recorder *recorder = calloc(1, sizeof(*recorder));

	if (!recorder)
		err(1, "calloc");
	recorder->output = new_output(disk, O_WRONLY | flags);
	recorder->stream = -1;
	recorder->rate = rate;
	recorder->patience_ms = PATIENCE_MS;
	return recorder;
}

struct recorder *new_recorder(const struct disk *disk, int64_t rate, int flags)
{
	struct recorder *recorder = unreserved_recorder(disk, rate, flags);

	recorder->stream = reserve(recorder->output.file, rate);
	if (flags & O_DIRECT)
		recorder->call_bytes = stream_info(recorder->stream).io_bytes;
	return recorder;
}

int64_t spare_bytes_of(struct recorder *const *recorders, int count)
{
	int64_t bytes = 0;

	for (int i = 0; i < count; i++)
		bytes += spare_bytes(&recorders[i]->output);
	return bytes;
}

void recorder_close(struct recorder *recorder)
{
	close(recorder->stream);
	close(recorder->output.file);
	if (recorder->mapping)
		munmap(recorder->mapping, MAPPING_BYTES);
}
