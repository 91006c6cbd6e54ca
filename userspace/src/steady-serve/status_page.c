// SPDX-License-Identifier: GPL-2.0
/* The status page at /, and what belongs to it under /.steady/. */
#include <dirent.h>
#include <errno.h>
#include <string.h>

#include "shared/block/disk.h"
#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/html.h"
#include "src/steady-serve/options.h"
#include "src/steady-serve/playbacks.h"

#define POLICY                                                                          \
	"default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; " \
	"media-src 'self'; img-src data:; frame-ancestors 'none'"

static int64_t setting(const struct disk *disk, const char *name)
{
	auto_free char *attribute = alloc_printf("queue/iosched/%s", name);
	int64_t value = 0;

	disk_read_number(disk, attribute, &value);
	return value;
}

static void describe_disk(struct json_object *row, const struct disk *disk)
{
	const int64_t offered_us =
		setting(disk, "cycle_ms") * 10 * (100 - setting(disk, "best_effort_percent"));
	const int64_t left_us = MAX(offered_us - setting(disk, "reserved_us"), 0);
	const bool is_profiled = disk_is_profiled(disk);

	object_put_text(row, "name", disk->name);
	object_put_flag(row, "profiled", is_profiled);
	object_put_number(row, "streams", setting(disk, "streams"));
	object_put_number(row, "room_percent",
			  is_profiled ? left_us * 100 / MAX(offered_us, 1) : 0);
	object_put_number(
		row, "room_memory_bytes",
		MAX(setting(disk, "memory_limit_bytes") - setting(disk, "memory_reserved_bytes"),
		    0));
	object_put_number(row, "misses", setting(disk, "misses"));
}

static void describe_disks(struct json_object *array)
{
	struct dirent **entries;
	const int count = scandir("/sys/block", &entries, NULL, versionsort);

	for (int i = 0; i < count; i++) {
		struct disk disk;

		if (*entries[i]->d_name != '.' && !disk_from_name(&disk, entries[i]->d_name) &&
		    disk_is_selected(&disk))
			describe_disk(array_append_object(array), &disk);
		free(entries[i]);
	}
	if (count >= 0)
		free(entries);
}

/* The playbacks, the recordings and the disks that use steady, as of now. */
static struct json_object *status_take(bool names_clients)
{
	struct json_object *status = json_object_new_object();

	playbacks_describe(object_put_array(status, "playbacks"), names_clients);
	recording_describe(object_put_array(status, "recordings"), names_clients);
	describe_disks(object_put_array(status, "disks"));
	if (extension)
		extension->describe(status);
	return status;
}

static void write_json(FILE *out, struct json_object *status)
{
	fprintf(out, "%s\n", object_text(status));
}

static const struct resource {
	const char *path, *type;
	/* One or the other; with neither it is the page. */
	void (*write)(FILE *out, struct json_object *status);
	const char *text;
} resources[] = {
	{ "", .type = "text/html" },
	{ ".steady/live", "text/html", .write = html_live },
	{ ".steady/status", "application/json", .write = write_json },
	{ ".steady/page.css", "text/css",
	  .text = ":root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif }\n"
		  "body { max-width: 64rem; margin: 0 auto; padding: 0 1rem 2rem }\n"
		  "h1 a { color: inherit; text-decoration: none }\n"
		  "h2 { font-size: 1.1rem; margin: 1.6rem 0 .4rem; overflow-wrap: anywhere }\n"
		  "video { width: 100%; max-height: 55vh; background: black }\n"
		  "section { overflow-x: auto }\n"
		  "table { width: 100%; border-collapse: collapse }\n"
		  "th, td { padding: .3rem .6rem .3rem 0; border-bottom: 1px solid #8884; text-align: left }\n"
		  "td:first-child { overflow-wrap: anywhere; min-width: 8rem }\n"
		  "th.n, td.n { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }\n"
		  "meter { margin-right: .5rem }\n"
		  "#offline, #unplayable { font-weight: bold }\n" },
	{ ".steady/page.js", "text/javascript",
	  .text = "const live = document.getElementById('live');\n"
		  "const video = document.querySelector('video');\n"
		  "const sayUnplayable = () => { document.getElementById('unplayable').hidden = false; };\n"
		  "async function refresh() {\n"
		  "  const answer = await fetch('.steady/live').catch(() => null);\n"
		  "  const text = answer?.ok ? await answer.text().catch(() => null) : null;\n"
		  "  document.getElementById('offline').hidden = text !== null;\n"
		  "  if (text !== null) live.innerHTML = text;\n"
		  "  setTimeout(refresh, 2000);\n"
		  "}\n"
		  "setTimeout(refresh, 1000);\n"
		  "video?.addEventListener('error', sayUnplayable);\n"
		  "if (video?.error) sayUnplayable();\n" },
};

static const struct resource *find(const char *path)
{
	for (size_t i = 0; i < ARRAY_SIZE(resources); i++)
		if (!strcmp(resources[i].path, path))
			return &resources[i];
	return NULL;
}

bool page_has(const char *path)
{
	return find(path);
}

enum MHD_Result page_answer(struct request *request)
{
	const struct resource *resource = find(request->path);
	auto_put struct json_object *status =
		resource->text ? NULL : status_take(request_is_local(request));
	struct MHD_Response *response;
	char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return respond_errno(request->connection, request->path, errno);
	if (resource->write)
		resource->write(out, status);
	else if (resource->text)
		fputs(resource->text, out);
	else
		html_page(out, status,
			  MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND,
						      "play"));
	response = fclose(out) ? NULL :
				 MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_COPY);
	free(text);

	response_add(response, MHD_HTTP_HEADER_CONTENT_TYPE, "%s; charset=utf-8", resource->type);
	response_add(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
	response_add(response, "Content-Security-Policy", POLICY);
	return respond(request->connection, MHD_HTTP_OK, response);
}
