// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "calls.h"
#include "recorder.h"
#include "route.h"

#define PIECES_PER_S 50

struct recorder *unreserved_recorder(const struct disk *disk, int64_t rate, int flags)
{
	struct recorder *recorder = calloc(1, sizeof(*recorder));

	if (!recorder)
		err(1, "calloc");
	recorder->footage = new_footage(disk, O_WRONLY | flags);
	recorder->stream = -1;
	recorder->rate = rate;
	recorder->patience_ms = PATIENCE_MS;
	return recorder;
}

struct recorder *new_recorder(const struct disk *disk, int64_t rate, int flags)
{
	struct recorder *recorder = unreserved_recorder(disk, rate, flags);

	recorder->stream = reserve(recorder->footage.file, rate);
	if (flags & O_DIRECT)
		recorder->call_bytes = stream_info(recorder->stream).io_bytes;
	return recorder;
}

static bool write_piece(struct recorder *recorder, uint64_t *buffer, size_t bytes)
{
	const char *data = footage_fill(&recorder->footage, buffer, recorder->position, bytes);

	for (size_t done = 0; done < bytes;) {
		size_t length = MIN(bytes - done, recorder->call_bytes ?: bytes);
		ssize_t taken = recorder->put ? recorder->put(recorder, data + done, length) :
						write(recorder->footage.file, data + done, length);

		if (taken < 0)
			return false;
		done += taken;
		recorder->position += taken;
	}
	if (recorder->logged < RECORDER_PIECES) {
		recorder->log[recorder->logged].ns = clock_now_ns();
		recorder->log[recorder->logged++].position = recorder->position;
	}
	return true;
}

static bool sync_piece(struct recorder *recorder)
{
	if (recorder->sync(recorder->footage.file))
		return false;
	recorder->synced = recorder->position;
	return true;
}

void record(struct recorder *recorder, int ms)
{
	size_t bytes = MAX((size_t)recorder->rate / PIECES_PER_S, recorder->call_bytes);
	int64_t piece_ns = bytes * NS_PER_S / recorder->rate;
	int64_t due = clock_now_ns(), end = due + ms * NS_PER_MS;
	uint64_t *buffer = footage_buffer(bytes);

	while (due < end && clock_now_ns() < end) {
		int64_t start = clock_now_ns(), ns;

		if (!write_piece(recorder, buffer, bytes) ||
		    (recorder->sync && !sync_piece(recorder))) {
			recorder->error = errno;
			break;
		}
		ns = clock_now_ns() - start;
		recorder->longest_piece_ns = MAX(recorder->longest_piece_ns, ns);
		due += piece_ns;
		if (clock_now_ns() > due + recorder->patience_ms * NS_PER_MS)
			recorder->stalls++;
		sleep_until(due);
	}
	free(buffer);
}

static void *record_in_thread(void *argument)
{
	struct recorder *recorder = argument;

	record(recorder, recorder->ms);
	return NULL;
}

void recorder_start(struct recorder *recorder, int ms)
{
	recorder->ms = ms;
	if (pthread_create(&recorder->thread, NULL, record_in_thread, recorder))
		errx(1, "cannot start a recorder");
}

void recorder_join(struct recorder *recorder)
{
	pthread_join(recorder->thread, NULL);
}

int64_t recorded_by(const struct recorder *recorder, int64_t ns)
{
	int64_t position = 0;

	for (int i = 0; i < recorder->logged && recorder->log[i].ns <= ns; i++)
		position = recorder->log[i].position;
	return position;
}

int64_t spare_bytes_of(struct recorder *const *recorders, int count)
{
	int64_t bytes = 0;

	for (int i = 0; i < count; i++)
		bytes += spare_bytes(&recorders[i]->footage);
	return bytes;
}

void recorder_close(struct recorder *recorder)
{
	close(recorder->stream);
	close(recorder->footage.file);
	if (recorder->mapping)
		munmap(recorder->mapping, MAPPING_BYTES);
}
