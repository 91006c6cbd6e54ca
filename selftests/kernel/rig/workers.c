// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "workers.h"
#include "calls.h"
#include "shared/util/util.h"
#include "players.h"
#include "recorders.h"

bool can_happen(int result)
{
	return result >= 0 || result == -EBUSY || result == -ENODEV || result == -ENODATA ||
	       result == -ENOBUFS;
}

bool play_briefly(const struct disk *disk, int round)
{
	struct player player = { .file = open_film(disk, round % 2),
				 .rate = 400 * KB,
				 .method = round % 3 };
	bool good;

	player.stream = try_reserve(player.file, player.rate).result;
	good = can_happen(player.stream);
	for (int i = 0; i < round % 4; i++) {
		player_seek(&player, (round * 7 + i * 5) % 15 * MIB);
		play(&player, 100);
		if (player.stream >= 0)
			good &= can_happen(try_set_rate(player.stream, (i + 1) * 300 * KB).result);
	}
	posix_fadvise(player.file, 0, 0, POSIX_FADV_DONTNEED);
	close(player.file);
	close(player.stream);
	return good && !player.error && !player.bad_pieces;
}

bool play_programme(const struct disk *disk, int round)
{
	const struct schedule schedule = peaked_schedule(160 * KB, round % 9, 1600 * KB);
	struct player player = { .file = open_film(disk, round % 2), .schedule = &schedule };
	struct steady_reserve requests[] = {
		schedule_request(player.file, &schedule),
		{ player.file, STEADY_RESERVE_STATISTICAL, 400 * KB, .mean_rate = 100 * KB },
		/* Now and then this calls the whole group off. */
		{ player.file, .rate = round % 5 ? KB : STEADY_RATE_MAX },
	};
	int streams[ARRAY_SIZE(requests)];
	struct steady_group call = group_of(requests, streams, ARRAY_SIZE(requests));
	int result = try_group(&call);
	bool good = can_happen(result);

	for (int i = 0; !result && i < round % 4; i++) {
		player_seek(&player, offset_at(&schedule, (round * 7 + i * 5) % 60));
		if ((round + i) % 2)
			good &= can_happen(try_seek(streams[0], player.position).result);
		good &= can_happen(
			try_set_variable_rate(streams[1], MB, (i + 1) * 100 * KB).result);
		is_buffered(streams[0], 50);
		play(&player, 100);
	}
	for (size_t i = 0; i < ARRAY_SIZE(streams); i++)
		close(streams[(round + i) % ARRAY_SIZE(streams)]);
	close(player.file);
	return good && !player.error && !player.bad_pieces;
}

bool record_briefly(const struct disk *disk, int round)
{
	const int flags = round % 3 ? 0 : O_DIRECT;
	struct recorder *segments[3];
	bool good = true;
	int stream = -1;

	for (size_t i = 0; i < ARRAY_SIZE(segments); i++) {
		struct recorder *segment = unreserved_recorder(disk, 400 * KB, flags);
		int file = segment->output.file, result;

		segments[i] = segment;
		segment->call_bytes = flags ? 4 * PAGE : 3001;
		segment->sync = (round + i) % 4 ? NULL : fdatasync;
		recorder_start(segment, 200);
		if (stream < 0)
			result = stream = try_reserve(file, segment->rate).result;
		else
			result = try_move(stream, file).result;
		good &= can_happen(result);
		sleep_ms(120);
	}
	close(stream);

	for (size_t i = 0; i < ARRAY_SIZE(segments); i++) {
		struct recorder *segment = segments[i];

		recorder_join(segment);
		recorder_close(segment);
		good &= !segment->error && output_is_whole(&segment->output, segment->position);
		unlink(segment->output.path);
	}
	return good;
}

bool watch_and_tune(const struct disk *disk, int round)
{
	count_streams();
	/* The files come and go with the scheduler, so any error can happen. */
	if (round % 16 < 4)
		try_set(disk, "cycle_ms", 100 + round % 5 * 100);
	else
		try_set(disk, "adaptive", 1);
	try_set(disk, "cycle_min_ms", 100);
	try_set(disk, "cycle_max_ms", 200 + round % 3 * 150);
	try_set(disk, "loss_ms", 1000 + round % 11 * 500);
	try_set(disk, "admission", round % 13 != 0);
	try_set(disk, "best_effort_percent", 10 + round % 7 * 10);
	try_set_text(disk, "policy", round % 2 ? "mean" : "conservative");
	sleep_ms(50);
	return true;
}

bool switch_scheduler(const struct disk *disk, int round)
{
	sleep_ms(100 + round % 4 * 150);
	disk_select(disk, round % 2 ? "mq-deadline" : "none");
	disk_select(disk, "steady");
	disk_load_curve(disk);
	return true;
}

pid_t worker_start(worker_round *act, const struct disk *disk, int first_round)
{
	pid_t child = spawn();

	if (child)
		return child;
	for (int round = first_round; act(disk, round); round++)
		;
	_exit(1);
}
