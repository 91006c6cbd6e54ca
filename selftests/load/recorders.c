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
#include "recorders.h"
#include "task.h"

static bool succeeded(const struct load_recorder *recorder, bool success, const char *call)
{
	if (!success && !power_is_cut(recorder->plan))
		err(1, "recorder %d: %s", recorder->stamps.recorder, call);
	return success;
}

static int open_segment(const struct load_recorder *recorder, int segment)
{
	return open_file(O_WRONLY | O_CREAT | O_APPEND, RECORDING_PATH, recorder->stamps.recorder,
			 segment);
}

static void sync_file(struct load_recorder *recorder)
{
	succeeded(recorder, recorder_sync(&recorder->base, fdatasync), "fdatasync");
}

static void close_file(struct load_recorder *recorder)
{
	struct entry entry = {
		.stamps = recorder->stamps,
		.rate = recorder->plan->recording.rate,
		.written = recorder->base.position,
		.synced = recorder->base.synced,
		.aged = recorder->aged,
	};

	if (!recorder->pipe)
		succeeded(recorder, close(recorder->base.output.file) == 0, "close");
	else if (pclose(recorder->pipe))
		errx(1, "'%s' failed", recorder->plan->recording.command);
	if (!recorder->refusal)
		write_entry(recorder->manifest, &entry);
}

static void change_file(struct load_recorder *recorder)
{
	int next = open_segment(recorder, recorder->stamps.segment + 1);

	if (recorder->stream >= 0) {
		errno = -steady_move(recorder->stream, next);
		succeeded(recorder, errno <= 0, "steady_move");
	}
	sync_file(recorder);
	close_file(recorder);
	succeeded(recorder, fsync(recorder->directory) == 0, "fsync");

	recorder->base.output.file = next;
	recorder->stamps.segment++;
	recorder->base.position = recorder->base.synced = recorder->aged = 0;
}

static bool write_data(struct load_recorder *recorder, int64_t bytes)
{
	const int64_t at = recorder->base.position;
	bool written;

	if (recorder->original)
		return recorder_append(&recorder->base, recorder->original + at, bytes);
	toggle_stamps(&recorder->stamps, recorder->buffer, at, bytes);
	written = recorder_append(&recorder->base, recorder->buffer, bytes);
	toggle_stamps(&recorder->stamps, recorder->buffer, at, bytes);
	return written;
}

static bool append(struct load_recorder *recorder, int64_t bytes)
{
	if (!succeeded(recorder, write_data(recorder, bytes), "write"))
		return false;
	recorder->bytes += bytes;
	if (recorder->loss_ns && now_ns() + recorder->loss_ns <= recorder->plan->end_ns)
		recorder->aged = recorder->base.position;
	return true;
}

static bool reserve(struct load_recorder *recorder)
{
	struct steady_reserve request = {
		.fd = recorder->base.output.file,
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

static bool syncs(const struct load_recorder *recorder)
{
	const struct recording *recording = &recorder->plan->recording;

	return recording->sync_ns && !recorder->pipe &&
	       recorder->stamps.recorder % recording->sync_one_in == 0;
}

static void *sync_aside(void *argument)
{
	struct load_recorder *recorder = argument;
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

static bool record_period(struct load_recorder *recorder, int64_t elapsed)
{
	const struct recording *recording = &recorder->plan->recording;
	int64_t due = recording->rate * ((elapsed + recording->period_ns) / MS) / 1000;
	/* Each recorder changes files at a moment of its own. */
	int64_t phase = scatter(recorder->stamps.recorder) * recording->segment_ns;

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

static void *run_recorder(void *argument)
{
	struct load_recorder *recorder = argument;
	const struct plan *plan = recorder->plan;
	bool aside = syncs(recorder) && plan->recording.sync_aside;
	struct pace *pace = &recorder->base.pace;
	int64_t asked, began;

	take_priority(plan);
	sleep_until(plan->start_ns + recorder->delay_ns);
	if (recorder->base.output.file < 0)
		recorder->base.output.file = open_segment(recorder, 0);
	asked = now_ns();
	if (plan->reserve && !recorder->pipe && !reserve(recorder))
		return NULL;
	if (aside)
		start_thread(&recorder->syncer, sync_aside, recorder);

	began = now_ns();
	for (pace->piece_ns = began; MAX(pace->piece_ns, now_ns()) < plan->end_ns;) {
		pace_begin(pace);
		if (!record_period(recorder, pace->piece_ns - began))
			break;
		if (pace->piece_ns == began)
			recorder->first_byte_ns = now_ns() - asked;
		if (!pace_end(pace, plan->recording.period_ns, plan->recording.tolerance_ns))
			note_stall(plan);
	}
	if (aside)
		pthread_join(recorder->syncer, NULL);
	return NULL;
}

void prepare_recorder(struct load_recorder *recorder, int number)
{
	const struct recording *recording = &recorder->plan->recording;
	char directory[NAME_MAX];

	recorder->stamps.recorder = number;
	recorder->stamps.stamp_interval = recording->stamp_interval;
	recorder->stream = -1;
	recorder->buffer = map_memory(recording->write_bytes, MAP_PRIVATE);

	snprintf(directory, sizeof(directory), RECORDING_DIRECTORY, number);
	if (mkdir(directory, 0755) && errno != EEXIST)
		err(1, "%s", directory);
	recorder->directory = open_file(O_RDONLY, "%s", directory);

	if (number == 0 && recording->command) {
		recorder->pipe = popen(recording->command, "we");
		if (!recorder->pipe)
			err(1, "%s", recording->command);
		recorder->base.output.file = fileno(recorder->pipe);
	} else if (recording->creates) {
		recorder->base.output.file = -1;
	} else {
		recorder->base.output.file = open_segment(recorder, 0);
		recorder->base.position = lseek(recorder->base.output.file, 0, SEEK_END);
	}
}

void start_recorder(struct load_recorder *recorder)
{
	start_thread(&recorder->base.thread, run_recorder, recorder);
}

void inspect_recorder(struct load_recorder *recorder)
{
	if (recorder->stream < 0)
		return;
	errno = -steady_get_stream(recorder->stream, &recorder->info, sizeof(recorder->info));
	if (errno)
		err(1, "steady_get_stream");
}

void finish_recorder(struct load_recorder *recorder)
{
	pthread_join(recorder->base.thread, NULL);
	if (recorder->stream >= 0)
		close(recorder->stream);
	close_file(recorder);
	close(recorder->directory);
}
