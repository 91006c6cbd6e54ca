// SPDX-License-Identifier: GPL-2.0
/*
 * The status page. It is whole without its script, which only keeps it up to date.
 */
#include <inttypes.h>

#include "shared/title/files.h"
#include "shared/util/text.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steady-serve/html.h"
#include "src/steady-serve/title_source.h"

/* With all else escaped, a path is a relative URL that names nothing else. */
#define PATH_KEPT "-._~/"

void html_cell(FILE *out, const char *text)
{
	fputs("<td><bdi>", out);
	text_put_markup(out, text);
	fputs("</bdi></td>", out);
}

static void put_figure(FILE *out, const char *text)
{
	fprintf(out, "<td class=n>%s</td>", text);
}

void html_count(FILE *out, int64_t count)
{
	fprintf(out, "<td class=n>%" PRId64 "</td>", count);
}

static void put_clock(FILE *out, int64_t ns)
{
	const int64_t seconds = (ns + NSEC_PER_SEC / 2) / NSEC_PER_SEC;

	fprintf(out, "<td class=n>%" PRId64 ":%02" PRId64 ":%02" PRId64 "</td>", seconds / 3600,
		seconds / 60 % 60, seconds % 60);
}

static void put_playback(FILE *out, struct json_object *row)
{
	struct json_object *drift = json_object_object_get(row, "drift");
	struct json_object *fps = json_object_object_get(row, "fps");

	html_cell(out, row_text(row, "title"));
	html_cell(out, row_text(row, "client"));
	fputs(row_number(row, "connected") ? "<td>sending" : "<td>waiting", out);
	if (fps)
		fprintf(out, " %.3g frames a second", json_object_get_double(fps));
	if (!row_number(row, "reserved")) {
		fputs(", with no guarantee: ", out);
		text_put_markup(out, row_text(row, "cause"));
	}
	fputs("</td>", out);
	put_figure(out, format_rate(row_number(row, "rate")).text);
	put_figure(out, format_size(row_number(row, "bytes")).text);
	html_count(out, row_number(row, "misses"));
	put_figure(out, row_number(drift, "late_units") ?
				format_time(row_number(drift, "most_ns")).text :
				"none");
}

static void put_recording(FILE *out, struct json_object *row)
{
	html_cell(out, row_text(row, "title"));
	html_cell(out, row_text(row, "client"));
	put_figure(out, format_rate(row_number(row, "rate")).text);
	put_figure(out, format_size(row_number(row, "bytes")).text);
	put_clock(out, row_number(row, "age_ns"));
}

static void put_disk(FILE *out, struct json_object *row)
{
	const int64_t room = row_number(row, "room_percent");

	html_cell(out, row_text(row, "name"));
	if (row_number(row, "profiled"))
		fprintf(out, "<td><meter max=100 value=%" PRId64 "></meter>%" PRId64 "%%</td>",
			room, room);
	else
		html_cell(out, "none, until it has been profiled");
	put_figure(out, format_size(row_number(row, "room_memory_bytes")).text);
	html_count(out, row_number(row, "streams"));
	html_count(out, row_number(row, "misses"));
}

static const struct html_section playbacks_section = {
	"playbacks", "Playbacks",
	"<th>Title<th>Client<th>State<th class=n>Rate<th class=n>Sent<th class=n>Misses<th class=n>Most drift",
	"Nothing is playing.", put_playback
};
static const struct html_section recordings_section = {
	"recordings", "Recordings",
	"<th>Title<th>Client<th class=n>Rate<th class=n>Size<th class=n>Length", NULL, put_recording
};
static const struct html_section disks_section = {
	"disks", "Disks",
	"<th>Disk<th>Disk time left<th class=n>Buffer memory left<th class=n>Streams<th class=n>Misses",
	"No disk uses steady, so nothing is guaranteed. <code>steadyctl enable</code> sets one up.",
	put_disk
};

static void put_section(FILE *out, struct json_object *status, const struct html_section *section)
{
	struct json_object *rows = json_object_object_get(status, section->key);
	const size_t count = array_length(rows);

	if (!count && !section->none)
		return;
	fprintf(out, "<section id=%s><h2>%s</h2>\n", section->key, section->heading);
	if (count)
		fprintf(out, "<table><thead><tr>%s<tbody>\n", section->columns);
	for (size_t i = 0; i < count; i++) {
		fputs("<tr>", out);
		section->put_row(out, json_object_array_get_idx(rows, i));
		fputs("</tr>\n", out);
	}
	fprintf(out, "%s%s</section>\n", count ? "</table>" : "<p>", count ? "" : section->none);
}

void html_live(FILE *out, struct json_object *status)
{
	put_section(out, status, &playbacks_section);
	put_section(out, status, &recordings_section);
	if (extension)
		put_section(out, status, extension->section);
	put_section(out, status, &disks_section);
}

static void put_title(FILE *out, const char *path)
{
	const struct title_source *source = &file_source;
	struct title_entry entry;

	while (source && !source->look_up(path, &entry))
		source = source_after(source);
	if (!source)
		return;

	fputs("<tr><td><a href=\"?play=", out);
	text_put_url(out, path, PATH_KEPT);
	fputs("\"><bdi>", out);
	text_put_markup(out, path);
	fputs("</bdi></a></td>", out);
	html_cell(out, entry.note);
	if (entry.duration_ns >= 0)
		put_clock(out, entry.duration_ns);
	else
		put_figure(out, "");
	put_figure(out,
		   entry.title && entry.title->rate ? format_rate(entry.title->rate).text : "");
	put_figure(out, format_size(entry.status.st_size).text);
	fputs("<td class=n><a href=\"./", out);
	text_put_url(out, path, PATH_KEPT);
	fputs("\">URL</a></td></tr>\n", out);
	title_put(entry.title);
}

static void put_titles(FILE *out)
{
	struct words paths = { 0 };
	const bool is_all = listing_take(&paths, extension ? extension->list : NULL);

	fputs("<section id=titles><h2>Titles</h2>\n", out);
	fputs(paths.count ? "<table><thead><tr><th>Title<th>Note<th class=n>Length<th class=n>Rate"
			    "<th class=n>Size<th class=n>For players<tbody>\n" :
			    "<p>The root has no media files.\n",
	      out);
	for (size_t i = 0; i < paths.count; i++)
		put_title(out, paths.items[i]);
	fprintf(out, "%s%s</section>\n", paths.count ? "</table>" : "",
		is_all ? "" : "<p>There are more, which play by their URLs.");
	words_free(&paths);
}

static void put_player(FILE *out, const char *path)
{
	fputs("<h2><bdi>", out);
	text_put_markup(out, path);
	fputs("</bdi></h2>\n<video controls autoplay src=\"./", out);
	text_put_url(out, path, PATH_KEPT);
	fputs("\"></video>\n<p id=unplayable role=alert hidden>It does not play here. The disk may be "
	      "full, or this browser may not know the format; other players can use its URL.</p>\n",
	      out);
}

void html_page(FILE *out, struct json_object *status, const char *playing)
{
	fputs("<!DOCTYPE html>\n<html lang=en><meta charset=utf-8>\n"
	      "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
	      "<title>steady</title><link rel=icon href=\"data:,\">\n"
	      "<link rel=stylesheet href=.steady/page.css><script defer src=.steady/page.js></script>\n"
	      "<h1><a href=./>steady</a></h1>\n"
	      "<p id=offline role=alert hidden>The server does not answer, so this is out of date.</p>\n",
	      out);
	if (playing && root_may_serve(playing))
		put_player(out, playing);
	fputs("<div id=live>\n", out);
	html_live(out, status);
	fputs("</div>\n", out);
	put_titles(out);
}
