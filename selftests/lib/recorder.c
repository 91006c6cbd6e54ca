// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "clock.h"
#include "recorder.h"

#define PIECES_PER_S 50

bool recorder_append(struct recorder *recorder, const char *data, size_t bytes)
{
	const int64_t began_ns = now_ns();
	int64_t ns;

	for (size_t done = 0; done < bytes;) {
		size_t length = MIN(bytes - done, recorder->call_bytes ?: bytes);
		ssize_t taken = recorder->put ? recorder->put(recorder, data + done, length) :
						write(recorder->output.file, data + done, length);

		if (taken < 0)
			return false;
		done += taken;
		__atomic_store_n(&recorder->position, recorder->position + taken, __ATOMIC_RELEASE);
	}
	ns = now_ns() - began_ns;
	recorder->longest_append_ns = MAX(recorder->longest_append_ns, ns);
	return true;
}

bool recorder_sync(struct recorder *recorder, int (*sync)(int file))
{
	const int64_t position = __atomic_load_n(&recorder->position, __ATOMIC_ACQUIRE);
	const int64_t began_ns = now_ns();
	const bool synced = sync(recorder->output.file) == 0;
	const int64_t ns = now_ns() - began_ns;

	if (synced)
		recorder->synced = position;
	recorder->longest_sync_ns = MAX(recorder->longest_sync_ns, ns);
	return synced;
}

static bool record_piece(struct recorder *recorder, uint64_t *buffer, size_t bytes)
{
	const char *data = fill_pattern(&recorder->output, buffer, recorder->position, bytes);

	if (!recorder_append(recorder, data, bytes))
		return false;
	if (recorder->logged < RECORDER_PIECES) {
		recorder->log[recorder->logged].ns = now_ns();
		recorder->log[recorder->logged++].position = recorder->position;
	}
	return !recorder->sync || recorder_sync(recorder, recorder->sync);
}

void record(struct recorder *recorder, int ms)
{
	const size_t bytes = MAX((size_t)recorder->rate / PIECES_PER_S, recorder->call_bytes);
	const int64_t duration_ns = bytes * SECOND / recorder->rate;
	const int64_t start_ns = now_ns(), end_ns = start_ns + ms * MS;
	uint64_t *buffer = aligned_buffer(bytes);
	struct pace *pace = &recorder->pace;

	for (pace->piece_ns = start_ns; pace->piece_ns < end_ns && now_ns() < end_ns;) {
		pace_begin(pace);
		if (!record_piece(recorder, buffer, bytes)) {
			recorder->error = errno;
			break;
		}
		pace_end(pace, duration_ns, duration_ns + recorder->patience_ms * MS);
	}
	sleep_until(pace->piece_ns);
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
