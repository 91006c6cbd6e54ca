// SPDX-License-Identifier: GPL-2.0
/*
 * Players of copies of one title. Each takes its frames when they are due, keeps the preroll
 * in hand and no more, and has stalled if a frame comes later than that.
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "../lib/clock.h"
#include "../lib/number.h"
#include "shared/util/drift.h"
#include "lib/media/index.h"

#define PORT 8080
#define PLAYERS_MAX 1000
#define BOX_BYTES_MAX (1 << 16)

static const char usage[] =
	"usage: media_players HOW COUNT RAMP HOLD PERIOD PREROLL TITLE PREFIX SUFFIX [NODES TITLES GAP]\n"
	"COUNT players start over RAMP seconds and all play for HOLD more. Each takes PERIOD ms of\n"
	"PREFIXnSUFFIX at a time, which is a copy of the indexed TITLE. Prints JSON. HOW is:\n"
	"  read     a file\n"
	"  reserve  the same, with its schedule reserved\n"
	"  http     the file's bytes from 127.0.0.1:8080\n"
	"  frames   fragmented MP4 from there\n"
	"With the last three, they ask so many nodes from the port 8081 on in turn, for so many copies.\n"
	"Those of one copy play it GAP seconds apart.";

enum how {
	READ,
	RESERVE,
	HTTP,
	FRAMES
};

static struct {
	enum how how;
	int64_t period_ns, preroll_ns, end_ns;
	struct steady_index *index;
	const char *prefix, *suffix;
	int nodes, titles;
	int64_t start_ns, gap_ns;
} plan;

struct player {
	pthread_t thread;
	int number, fd;
	int64_t asked_ns, first_byte_ns, began_ns, played_ns;
	bool is_refused;
	uint64_t first_unit, first_position, position, frames;
	struct drift drift;
};

/* MSG_TRUNC spares emulation a copy. */
static void receive(const struct player *player, void *data, size_t size)
{
	if (size &&
	    recv(player->fd, data, size, MSG_WAITALL | (data ? 0 : MSG_TRUNC)) != (ssize_t)size)
		errx(1, "player %d was cut off", player->number);
}

/* Returns whether the server has said yes. */
static bool request(struct player *player)
{
	const struct sockaddr_in server = {
		AF_INET, htons(PORT + (plan.nodes ? 1 + player->number % plan.nodes : 0)),
		.sin_addr = { htonl(INADDR_LOOPBACK) }
	};
	char head[2048] = "", range[64] = "";

	if (player->position)
		snprintf(range, sizeof(range), "Range: bytes=%ju-\r\n",
			 (uintmax_t)player->position);
	player->fd = socket(AF_INET, SOCK_STREAM, 0);
	if (player->fd < 0 || connect(player->fd, &server, sizeof(server)) ||
	    dprintf(player->fd, "GET /%s%d%s HTTP/1.0\r\n%s\r\n", plan.prefix,
		    player->number % plan.titles, plan.suffix, range) < 0)
		err(1, "cannot ask the server");
	for (size_t size = 0; size < 4 || strcmp(head + size - 4, "\r\n\r\n") != 0; size++)
		receive(player, head + MIN(size, sizeof(head) - 2), 1);
	if (strncmp(head + strlen("HTTP/1.1 "), "20", 2) != 0 && !strstr(head, " 503 "))
		errx(1, "the server says: %s", head);
	if (strstr(head, "Steady-Reservation: none"))
		errx(1, "the server has not reserved: %s", head);
	return !strstr(head, " 503 ");
}

static bool open_title(struct player *player)
{
	const struct steady_slots *slots = &plan.index->summary.schedule;
	char path[PATH_MAX];
	int stream = 0;

	if (plan.how >= HTTP)
		return request(player);
	snprintf(path, sizeof(path), "%s%d%s", plan.prefix, player->number, plan.suffix);
	player->fd = open(path, O_RDONLY);
	if (player->fd >= 0 && plan.how == RESERVE)
		stream = steady_reserve_schedule(player->fd, slots->bytes, slots->count,
						 slots->slot_ns, 0);
	if (player->fd < 0 || (stream < 0 && stream != -EBUSY))
		errx(1, "%s: %s", path, strerror(stream ? -stream : errno));
	return stream >= 0;
}

static void take_up_to(struct player *player, uint64_t end)
{
	/* Nobody looks at it, so all can share it. */
	static char sink[1 << 20];

	while (player->position < end) {
		const ssize_t size =
			MIN(end - player->position, player->first_byte_ns ? sizeof(sink) : 1);

		if (plan.how == HTTP)
			receive(player, NULL, size);
		else if (read(player->fd, sink, size) != size)
			errx(1, "player %d cannot read", player->number);
		player->first_byte_ns = player->first_byte_ns ?: now_ns();
		player->position += size;
	}
}

/* The frames from @time_ns on have come. Returns whether to go on, once the next are due. */
static bool show(struct player *player, int64_t time_ns, uint32_t frames, int64_t next_ns)
{
	player->began_ns = player->began_ns ?: now_ns() - time_ns;
	player->frames += frames;
	player->played_ns = next_ns;
	for (uint32_t i = 0; i < frames; i++)
		drift_add(&player->drift, now_ns() - player->began_ns - plan.preroll_ns - time_ns -
						  (next_ns - time_ns) * i / frames);
	sleep_until(player->began_ns + next_ns);
	return now_ns() < plan.end_ns;
}

static void play_bytes(struct player *player)
{
	struct index_walk walk = { plan.index, .number = player->first_unit };
	const struct steady_unit *unit = steady_index_next_frame(&walk);
	const int64_t first_ns = unit->due_ns;
	int64_t time_ns;
	uint32_t frames;

	do {
		uint64_t end = 0;

		time_ns = unit->due_ns;
		for (frames = 0; unit && (!frames || unit->due_ns < time_ns + plan.period_ns);
		     frames++) {
			end = unit->offset + unit->span;
			unit = steady_index_next_frame(&walk);
		}
		if (!unit)
			errx(1, "the title is too short");
		take_up_to(player, end);
	} while (show(player, time_ns - first_ns, frames, unit->due_ns - first_ns));
}

/* The big-endian word that lies @skip bytes after the name of the first such box. */
static uint32_t word_of(const char *boxes, size_t size, const char *name, size_t skip)
{
	const char *found = memmem(boxes, size, name, 4);
	uint32_t word = 0;

	if (found)
		memcpy(&word, found + 4 + skip, sizeof(word));
	return ntohl(word);
}

/* A fragment of the container is a moof, which has the time of its video, and an mdat. */
static void play_frames(struct player *player)
{
	char box[BOX_BYTES_MAX + 32];
	uint32_t size, ticks_per_second = 1, frames = 0;
	int64_t time_ns = 0;

	for (;;) {
		receive(player, box, 8);
		player->first_byte_ns = player->first_byte_ns ?: now_ns();
		memcpy(&size, box, sizeof(size));
		size = ntohl(size);
		receive(player,
			size > BOX_BYTES_MAX || !memcmp(box + 4, "mdat", 4) ? NULL : box + 8,
			size - 8);

		if (!memcmp(box + 4, "moov", 4)) {
			ticks_per_second =
				word_of(box, size, "mdhd", word_of(box, size, "mdhd", 0) ? 20 : 12) ?:
					1;
		} else if (!memcmp(box + 4, "moof", 4) && word_of(box, size, "tfhd", 4) == 1) {
			time_ns = word_of(box, size, "tfdt", 8) * SECOND / ticks_per_second;
			frames = word_of(box, size, "trun", 4);
		} else if (!memcmp(box + 4, "mdat", 4) && frames) {
			if (!show(player, time_ns, frames, time_ns))
				return;
			frames = 0;
		}
	}
}

/* The earlier ones will have played on by the time that it starts. */
static void find_start(struct player *player)
{
	const int64_t time_ns =
		player->number / plan.titles * plan.gap_ns + player->asked_ns - plan.start_ns;
	const int64_t key = steady_index_key_by_time(plan.index, time_ns);
	struct steady_unit unit;

	if (key < 0)
		errx(1, "the title is too short");
	steady_index_units(plan.index, player->first_unit = key, &unit, 1);
	player->first_position = player->position = unit.offset;
}

static void *play(void *argument)
{
	struct player *player = argument;

	if (plan.gap_ns)
		find_start(player);
	sleep_until(player->asked_ns);
	player->is_refused = !open_title(player);
	if (!player->is_refused)
		(plan.how == FRAMES ? play_frames : play_bytes)(player);
	return NULL;
}

static int by_value(const void *one, const void *other)
{
	const int64_t *a = one, *b = other;

	return (*a > *b) - (*a < *b);
}

static void put_spread(struct json_object *result, const char *key, int64_t *ns, int count)
{
	struct json_object *array = object_put_array(result, key);

	qsort(ns, count, sizeof(*ns), by_value);
	json_object_array_add(array, json_object_new_int64(ns[count / 2] / MS));
	json_object_array_add(array, json_object_new_int64(ns[MAX(count - 1, 0)] / MS));
}

static void report(const struct player *players, int count)
{
	struct json_object *result = json_object_new_object();
	int64_t bytes_ns[PLAYERS_MAX], frames_ns[PLAYERS_MAX], played_ns = 0, taken = 0;
	int admitted = 0, before_refusal = count, stalled = 0;
	struct drift all = { 0 };

	bytes_ns[0] = frames_ns[0] = 0;
	for (const struct player *player = players; player < players + count; player++) {
		if (player->is_refused) {
			before_refusal = MIN(before_refusal, player->number);
			continue;
		}
		bytes_ns[admitted] = player->first_byte_ns - player->asked_ns;
		frames_ns[admitted++] = player->began_ns - player->asked_ns;
		stalled += !!player->drift.late_units;
		played_ns += player->played_ns;
		taken += player->position - player->first_position;
		all = (struct drift){
			all.units + player->drift.units, all.late_units + player->drift.late_units,
			MAX(all.most_ns, player->drift.most_ns),
			all.aggregate_ns + player->drift.aggregate_ns,
			.consecutive_ns = MAX(all.consecutive_ns, player->drift.consecutive_ns)
		};
	}

	object_put_number(result, "offered", count);
	object_put_number(result, "admitted", admitted);
	object_put_number(result, "before_refusal", before_refusal);
	object_put_number(result, "stalled", stalled);
	put_spread(result, "first_byte_ms", bytes_ns, admitted);
	put_spread(result, "first_frame_ms", frames_ns, admitted);
	object_put_number(result, "played_ms", played_ns / MS);
	object_put_number(result, "bytes", taken);
	drift_describe(result, &all);
	object_print(result);
}

int main(int argc, char **argv)
{
	static const char *const hows[] = { "read", "reserve", "http", "frames" };
	const int64_t start_ns = now_ns() + SECOND;
	struct player *players;
	int64_t ramp_ns;
	int count;

	while (argc >= 10 && plan.how <= FRAMES && strcmp(argv[1], hows[plan.how]) != 0)
		plan.how++;
	if ((argc != 10 && argc != 13) || plan.how > FRAMES)
		errx(2, "%s", usage);
	count = parse_number(argv[2], 1, PLAYERS_MAX);
	ramp_ns = parse_number(argv[3], 0, 3600) * SECOND;
	plan.end_ns = start_ns + ramp_ns + parse_number(argv[4], 0, 3600) * SECOND;
	plan.period_ns = parse_number(argv[5], 0, 10000) * MS;
	plan.preroll_ns = parse_number(argv[6], 0, 10000) * MS;
	plan.prefix = argv[8];
	plan.suffix = argv[9];
	plan.start_ns = start_ns;
	plan.titles = PLAYERS_MAX;
	if (argc == 13) {
		plan.nodes = parse_number(argv[10], 1, 9);
		plan.titles = parse_number(argv[11], 1, PLAYERS_MAX);
		plan.gap_ns = parse_number(argv[12], 0, 3600) * SECOND;
	}
	if (steady_index_find(&(struct index_home){ open(argv[7], O_RDONLY), .path = argv[7] },
			      &plan.index))
		errx(1, "%s has no index", argv[7]);

	players = calloc(count, sizeof(*players));
	for (int i = 0; i < count; i++) {
		if (players)
			players[i] = (struct player){ .number = i,
						      .asked_ns = start_ns + ramp_ns * i / count };
		if (!players || pthread_create(&players[i].thread, NULL, play, &players[i]))
			errx(1, "cannot start a player");
	}
	for (int i = 0; i < count; i++)
		pthread_join(players[i].thread, NULL);
	report(players, count);
	free(players);
	return 0;
}
