// SPDX-License-Identifier: GPL-2.0
/*
 * A recorder knows nothing of the cycle. In each of its periods it appends that
 * period's data, and does any sync or change of file that is due. How long
 * after the period's start all that is done is how far it is behind.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../lib/clock.h"
#include "files.h"
#include "../lib/number.h"
#include "recorder.h"
#include "task.h"

static bool succeeded(const struct recorder *recorder, bool success, const char *call)
{
	if (!success && !power_is_cut(recorder->plan))
		err(1, "recorder %d: %s", recorder->footage.recorder, call);
	return success;
}

static int open_segment(const struct recorder *recorder, int segment)
{
	return open_file(O_WRONLY | O_CREAT | O_APPEND, FOOTAGE_PATH, recorder->footage.recorder,
			 segment);
}

static void sync_file(struct recorder *recorder)
{
	int64_t began = now_ns(), written = recorder->written;

	if (succeeded(recorder, fdatasync(recorder->fd) == 0, "fdatasync"))
		recorder->synced = written;
	recorder->longest_sync_ns = MAX(recorder->longest_sync_ns, now_ns() - began);
}

static void close_file(struct recorder *recorder)
{
	struct entry entry = {
		.footage = recorder->footage,
		.rate = recorder->plan->recording.rate,
		.written = recorder->written,
		.synced = recorder->synced,
		.aged = recorder->aged,
	};

	if (!recorder->pipe)
		succeeded(recorder, close(recorder->fd) == 0, "close");
	else if (pclose(recorder->pipe))
		errx(1, "'%s' failed", recorder->plan->recording.command);
	if (!recorder->refusal)
		write_entry(recorder->ledger, &entry);
}

static void change_file(struct recorder *recorder)
{
	int next = open_segment(recorder, recorder->footage.segment + 1);

	if (recorder->stream >= 0) {
		errno = -steady_move(recorder->stream, next);
		succeeded(recorder, errno <= 0, "steady_move");
	}
	sync_file(recorder);
	close_file(recorder);
	succeeded(recorder, fsync(recorder->directory) == 0, "fsync");

	recorder->fd = next;
	recorder->footage.segment++;
	recorder->written = recorder->synced = recorder->aged = 0;
}

static ssize_t write_footage(const struct recorder *recorder, int64_t bytes)
{
	int64_t at = recorder->written;
	ssize_t taken;

	if (recorder->original)
		return write(recorder->fd, recorder->original + at, bytes);
	toggle_stamps(&recorder->footage, recorder->buffer, at, bytes);
	taken = write(recorder->fd, recorder->buffer, bytes);
	toggle_stamps(&recorder->footage, recorder->buffer, at, bytes);
	return taken;
}

static bool append(struct recorder *recorder, int64_t bytes)
{
	int64_t began = now_ns(), ended;

	if (!succeeded(recorder, write_footage(recorder, bytes) == bytes, "write"))
		return false;
	ended = now_ns();
	recorder->longest_write_ns = MAX(recorder->longest_write_ns, ended - began);
	recorder->bytes += bytes;
	recorder->written += bytes;
	if (recorder->loss_ns && ended + recorder->loss_ns <= recorder->plan->end_ns)
		recorder->aged = recorder->written;
	return true;
}

static bool reserve(struct recorder *recorder)
{
	struct steady_reserve request = {
		.fd = recorder->fd,
		.rate = recorder->plan->recording.rate,
		.loss_ns = recorder->plan->recording.loss_ns,
	};
	int stream = steady_request(&request, sizeof(request));

	if (stream < 0) {
		recorder->refusal = -stream;
		return false;
	}
	recorder->stream = stream;
	recorder->loss_ns = request.verdict.loss_ns;
	return true;
}

static bool syncs(const struct recorder *recorder)
{
	const struct recording *recording = &recorder->plan->recording;

	return recording->sync_ns && !recorder->pipe &&
	       recorder->footage.recorder % recording->sync_one_in == 0;
}

static void *sync_aside(void *argument)
{
	struct recorder *recorder = argument;
	int64_t period = recorder->plan->recording.sync_ns;

	for (int64_t at = now_ns() + period; at < recorder->plan->end_ns;
	     at = MAX(at + period, now_ns())) {
		sleep_until(at);
		sync_file(recorder);
	}
	return NULL;
}

/* Whether something that recurs every @interval falls into the period that starts at @elapsed. */
static bool recurs(const struct recording *recording, int64_t elapsed, int64_t interval)
{
	return interval && elapsed >= interval && elapsed % interval < recording->period_ns;
}

static bool record_period(struct recorder *recorder, int64_t elapsed)
{
	const struct recording *recording = &recorder->plan->recording;
	int64_t due = recording->rate * ((elapsed + recording->period_ns) / MS) / 1000;
	/* Each recorder changes files at a moment of its own. */
	int64_t phase = scatter(recorder->footage.recorder) * recording->segment_ns;

	if (elapsed && recurs(recording, elapsed + phase, recording->segment_ns))
		change_file(recorder);
	while (recorder->bytes + recording->write_bytes <= due)
		if (!append(recorder, recording->write_bytes))
			return false;
	if (syncs(recorder) && !recording->sync_aside &&
	    recurs(recording, elapsed, recording->sync_ns))
		sync_file(recorder);
	return true;
}

static void *record(void *argument)
{
	struct recorder *recorder = argument;
	const struct plan *plan = recorder->plan;
	bool aside = syncs(recorder) && plan->recording.sync_aside;
	int64_t asked, began;

	take_priority(plan);
	sleep_until(plan->start_ns + recorder->delay_ns);
	if (recorder->fd < 0)
		recorder->fd = open_segment(recorder, 0);
	asked = now_ns();
	if (plan->reserve && !recorder->pipe && !reserve(recorder))
		return NULL;
	if (aside)
		start_thread(&recorder->syncer, sync_aside, recorder);

	began = now_ns();
	for (int64_t at = began; MAX(at, now_ns()) < plan->end_ns;
	     at += plan->recording.period_ns) {
		sleep_until(at);
		if (!record_period(recorder, at - began))
			break;
		if (at == began)
			recorder->first_byte_ns = now_ns() - asked;
		recorder->furthest_behind_ns = MAX(recorder->furthest_behind_ns, now_ns() - at);
		if (recorder->furthest_behind_ns > plan->recording.tolerance_ns)
			note_stall(plan);
	}
	if (aside)
		pthread_join(recorder->syncer, NULL);
	return NULL;
}

void prepare_recorder(struct recorder *recorder, int number)
{
	const struct recording *recording = &recorder->plan->recording;
	char directory[NAME_MAX];

	recorder->footage.recorder = number;
	recorder->footage.stamp_interval = recording->stamp_interval;
	recorder->stream = -1;
	recorder->buffer = map_memory(recording->write_bytes, MAP_PRIVATE);

	snprintf(directory, sizeof(directory), FOOTAGE_DIRECTORY, number);
	if (mkdir(directory, 0755) && errno != EEXIST)
		err(1, "%s", directory);
	recorder->directory = open_file(O_RDONLY, "%s", directory);

	if (number == 0 && recording->command) {
		recorder->pipe = popen(recording->command, "we");
		if (!recorder->pipe)
			err(1, "%s", recording->command);
		recorder->fd = fileno(recorder->pipe);
	} else if (recording->creates) {
		recorder->fd = -1;
	} else {
		recorder->fd = open_segment(recorder, 0);
		recorder->written = lseek(recorder->fd, 0, SEEK_END);
	}
}

void start_recorder(struct recorder *recorder)
{
	start_thread(&recorder->thread, record, recorder);
}

void inspect_recorder(struct recorder *recorder)
{
	if (recorder->stream < 0)
		return;
	errno = -steady_get_stream(recorder->stream, &recorder->info, sizeof(recorder->info));
	if (errno)
		err(1, "steady_get_stream");
}

void finish_recorder(struct recorder *recorder)
{
	pthread_join(recorder->thread, NULL);
	if (recorder->stream >= 0)
		close(recorder->stream);
	close_file(recorder);
	close(recorder->directory);
}
