// SPDX-License-Identifier: GPL-2.0
/* Opening and indexing a title, and telling what it holds. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>

#include "lib/media/restore.h"
#include "shared/probe/client.h"
#include "shared/title/commands.h"
#include "shared/util/table.h"
#include "shared/util/text.h"
#include "shared/util/units.h"
#include "shared/util/util.h"

static const struct column track_columns[] = {
	{ "TRACK", "track", CELL_COUNT, true, "its number" },
	{ "KIND", "kind", CELL_TEXT, true, "video, audio, subtitle or other" },
	{ "CODEC", "codec", CELL_TEXT, true, "FFmpeg's name of it" },
	{ "LANGUAGE", "language", CELL_TEXT, true, "as the container has it" },
	{ "UNITS", "units", CELL_COUNT, true, "its frames" },
	{ "KEYS", "key_units", CELL_COUNT, true, "those that can be decoded alone" },
	{ "SIZE", "bytes", CELL_BYTES, true, "of all of them" },
};

enum exit_status title_open(const char *path, int *fd)
{
	struct stat status;

	/* O_NONBLOCK, or opening a named pipe would wait for its writer. */
	*fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	if (*fd < 0 || fstat(*fd, &status) || fcntl(*fd, F_SETFL, 0))
		return fail_errno(errno, "cannot open %s", path);
	if (!S_ISREG(status.st_mode))
		return fail(EXIT_USAGE, "%s is %s; only a regular file can be a stream", path,
			    S_ISDIR(status.st_mode) ? "a directory" : "a pipe or a device");
	return EXIT_OK;
}

static bool show_progress(const char *name, unsigned int percent)
{
	report_progress("indexing", name, percent);
	return true;
}

/* A layered title cannot be indexed again. */
static enum exit_status check_own_index(const struct index_home *home)
{
	struct steady_index *own;
	const int ret = steady_index_read(home->fd, &own);
	const bool is_layered = own && own->nr_fragments;

	steady_index_free(own);
	if (ret == -EPROTONOSUPPORT)
		return fail(EXIT_USAGE, "%s is from a later version of steady", home->path);
	if (ret == -EBADMSG || is_layered)
		return fail(EXIT_USAGE, "%s is damaged or cut short; import it again", home->path);
	return EXIT_OK;
}

enum exit_status title_index(const struct index_home *home, bool fresh, struct steady_index **index,
			     bool *is_new)
{
	struct probe_job job = { home->fd, home->path, .observe = show_progress };
	int ret = steady_index_find(home, index);
	enum exit_status status;

	*is_new = ret || (fresh && !(*index)->nr_fragments);
	if (!*is_new)
		return EXIT_OK;
	steady_index_free(*index);
	*index = NULL;
	status = check_own_index(home);
	if (status)
		return status;

	if (ret == -ESTALE || ret == -EBADMSG || ret == -EPROTONOSUPPORT)
		report("the index of %s is %s; making a new one", home->path,
		       ret == -ESTALE  ? "stale" :
		       ret == -EBADMSG ? "damaged" :
					 "from a later version");
	ret = probe_index(&job, index);
	if (ret)
		return fail(ret == -EMEDIUMTYPE ? EXIT_USAGE : EXIT_FAILED, "cannot index %s: %s",
			    home->path, job.why.text);
	if ((*index)->summary.flags & STEADY_TITLE_CUT_SHORT)
		report("warning: %s is cut short; the %s that are there have been indexed",
		       home->path, format_time((*index)->summary.duration_ns).text);
	return EXIT_OK;
}

static void describe_track(struct json_object *row, const struct steady_index *index,
			   uint32_t number)
{
	static const char *const kinds[] = { "other", "video", "audio", "subtitle" };
	const struct steady_media_track *track = &index->tracks[number];

	object_put_unsigned(row, "track", number);
	object_put_text(row, "kind", kinds[track->kind]);
	object_put_text(row, "codec", track->codec);
	object_put_text(row, "language", track->language);
	object_put_unsigned(row, "units", track->units);
	object_put_unsigned(row, "key_units", track->key_units);
	object_put_unsigned(row, "lost_units", track->lost_units);
	object_put_unsigned(row, "bytes", track->bytes);
}

/* What is read at a half, a quarter and an eighth of the frame rate, or as near as that can be. */
static void describe_layers(struct json_object *title, const struct steady_index *index)
{
	struct json_object *layers = object_put_array(title, "layers");

	object_put_number(title, "fragment_ns", index->summary.fragment_ns);
	object_put_unsigned(title, "fragments", index->nr_fragments);
	for (uint32_t part = 2; part <= 8; part *= 2) {
		struct json_object *layer = array_append_object(layers);
		uint64_t frames = 0, bytes = 0;

		for (uint32_t i = 0; i < index->nr_fragments; i++) {
			const struct index_fragment *fragment = &index->fragments[i];
			const uint32_t taken =
				MAX(howmany(fragment->frames, part), fragment->base_frames);

			frames += taken;
			bytes += taken ? steady_fragment_prefix(fragment, taken) : 0;
		}
		object_put_unsigned(layer, "frames", frames);
		object_put_unsigned(layer, "bytes", bytes);
	}
}

struct json_object *title_describe(const char *path, const struct steady_index *index)
{
	const struct steady_summary *summary = &index->summary;
	struct json_object *title = json_object_new_object(), *tracks;

	object_put_text(title, "file", path);
	object_put_text(title, "container", summary->container);
	object_put_unsigned(title, "bytes", summary->media_bytes);
	object_put_number(title, "duration_ns", summary->duration_ns);
	object_put_flag(title, "cut_short", summary->flags & STEADY_TITLE_CUT_SHORT);
	object_put_unsigned(title, "units", summary->units);
	object_put_unsigned(title, "mean_rate", summary->mean_rate);
	object_put_unsigned(title, "peak_rate", summary->peak_rate);
	object_put_unsigned(title, "index_bytes", summary->index_bytes);
	tracks = object_put_array(title, "tracks");
	for (uint32_t i = 0; i < summary->tracks; i++)
		describe_track(array_append_object(tracks), index, i);
	if (index->nr_fragments)
		describe_layers(title, index);
	return title;
}

static void print_layers(struct json_object *title)
{
	struct json_object *layers = json_object_object_get(title, "layers");

	printf("layered in fragments of %s\n", format_time(row_number(title, "fragment_ns")).text);
	for (size_t i = 0; i < json_object_array_length(layers); i++) {
		struct json_object *layer = json_object_array_get_idx(layers, i);

		printf("  at %.3g frames a second, %" PRId64 "%% of it is read\n",
		       (double)row_number(layer, "frames") * NSEC_PER_SEC /
			       (double)row_number(title, "duration_ns"),
		       row_number(layer, "bytes") * 100 / row_number(title, "bytes"));
	}
}

static void print_text(const char *before, const char *text)
{
	char shown[TEXT_ESCAPED_SIZE(TEXT_ESCAPED_SIZE(PATH_MAX))];

	text_for_locale(shown, sizeof(shown), text);
	printf("%s%s", before, shown);
}

enum exit_status title_print(struct json_object *title, bool as_json)
{
	struct table table = TABLE_OF(track_columns);
	enum exit_status status;

	if (as_json) {
		object_print(title);
		return EXIT_OK;
	}

	print_text("", row_text(title, "file"));
	print_text(": ", row_text(title, "container"));
	printf(", %s, %s; %s on average, %s in the busiest second\n",
	       format_size(row_number(title, "bytes")).text,
	       format_time(row_number(title, "duration_ns")).text,
	       format_rate(row_number(title, "mean_rate")).text,
	       format_rate(row_number(title, "peak_rate")).text);
	if (row_has(title, "index")) {
		print_text("index: ", row_text(title, "index"));
		printf(", %s\n", format_size(row_number(title, "index_bytes")).text);
	}
	if (row_number(title, "extents"))
		printf("pieces on the disk: %" PRId64 "\n", row_number(title, "extents"));
	if (row_has(title, "width"))
		printf("striped over %" PRId64 " depots in %" PRId64 " rounds of %s, with %s\n",
		       row_number(title, "width"), row_number(title, "rounds"),
		       format_time(row_number(title, "round_ns")).text,
		       row_number(title, "copies") > 1 ? "a second copy" : "no second copy");
	if (row_has(title, "layers"))
		print_layers(title);

	table_choose_defaults(&table);
	status = table_print(&table, json_object_object_get(title, "tracks"));
	json_object_put(title);
	return status;
}
