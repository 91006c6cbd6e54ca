// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>

#include "shared/util/alloc.h"
#include "shared/util/clock.h"
#include "shared/util/text.h"
#include "shared/util/units.h"
#include "src/steady-serve/playback.h"

struct playback *playback_new(const struct client *client, const struct play_item *item)
{
	static _Atomic uint64_t last_id;
	struct playback *playback = alloc_zeroed(sizeof(*playback));

	*playback = (struct playback){
		.id = ++last_id,
		.path = alloc_printf("%s", item->path),
		.source = item->source,
		.title = title_hold(item->title),
		.cursor = { -1, item->offset, .told = item->offset, .reach = item->offset },
		.began_ns = clock_now_ns(),
		.client = *client,
		.ending = "it was never asked for",
		.stream = -1,
		.cause = item->title->why.text,
		.rate = item->title->rate,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.selection = item->selection,
		.position.offset = item->offset,
	};
	if (item->source->attach(playback, item))
		return playback;
	playback_free(playback);
	return NULL;
}

void playback_free(struct playback *playback)
{
	playback->source->detach(playback);
	cursor_reset(&playback->cursor, 0);
	title_put(playback->title);
	free(playback->path);
	free(playback);
}

uint64_t playback_ready_end(struct playback *playback)
{
	struct steady_stream_info info;

	guard(&playback->lock);
	if (playback->stream < 0 || steady_get_stream(playback->stream, &info, sizeof(info)) ||
	    info.revoked)
		return UINT64_MAX;
	return info.ahead_end ?: info.position + info.ahead_bytes;
}

struct read_plan playback_plan(struct playback *playback, unsigned int level)
{
	const struct steady_index *index = playback->title->index;
	struct play_position position = playback->position;

	position.level = level;
	position.cursor_offset = playback->cursor.offset;
	if (position.prefix)
		position.wait_ns = cursor_wait_ns(
			&playback->cursor,
			index->data_offset +
				index->fragments[plan_fragment_at(index, position.offset)].offset);
	return plan_make(playback->title, &playback->selection, position);
}

void playback_finish(struct playback *playback)
{
	char standing[sizeof(struct error_text) + 64], lowered[64] = "";
	struct error_text cause;

	playback->source->watch(playback);
	if (playback->source->is_reserved(playback, &cause))
		snprintf(standing, sizeof(standing), "reserved %s, %" PRIu64 " misses",
			 format_rate(playback->rate).text, playback->misses);
	else
		snprintf(standing, sizeof(standing), "no guarantee (%s)", cause.text);
	if (playback->lowest_level)
		snprintf(lowered, sizeof(lowered), ", lowered to %.4g frames a second",
			 unit_selection_fps(&playback->selection, playback->lowest_level));

	report("playback %" PRIu64 ": %s to %s: %s in %s and %" PRIu64 " request%s; %s%s; %s; %s",
	       playback->id, text_quote(playback->path).text, playback->client.address,
	       format_size(playback->bytes).text,
	       format_time(clock_now_ns() - playback->began_ns).text, playback->requests,
	       playback->requests == 1 ? "" : "s", standing, lowered,
	       drift_text(&playback->drift).text, playback->ending);
	playback_free(playback);
}

void playback_describe(struct playback *playback, struct json_object *row, bool names_client)
{
	struct error_text cause;
	const bool is_reserved = playback->source->is_reserved(playback, &cause);

	object_put_unsigned(row, "id", playback->id);
	object_put_text(row, "title", playback->path);
	if (names_client)
		object_put_text(row, "client", playback->client.address);
	object_put_flag(row, "connected", playback->owner);
	object_put_flag(row, "reserved", is_reserved);
	if (!is_reserved)
		object_put_text(row, "cause", cause.text);
	if (playback->source->describe)
		playback->source->describe(playback, row);
	object_put_unsigned(row, "rate", playback->rate);
	object_put_unsigned(row, "requests", playback->requests);
	object_put_unsigned(row, "misses", playback->misses);
	object_put_number(row, "age_ns", clock_now_ns() - playback->began_ns);

	guard(&playback->lock);
	object_put_unsigned(row, "level", playback->position.level);
	if (playback->selection.fps_most > 0)
		json_object_object_add(row, "fps",
				       json_object_new_double(unit_selection_fps(
					       &playback->selection, playback->position.level)));
	object_put_unsigned(row, "position", playback->position.offset);
	object_put_unsigned(row, "bytes", playback->bytes);
	drift_describe(row, &playback->drift);
}
