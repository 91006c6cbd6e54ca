// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "shared/util/util.h"
#include "src/steady-serve/html.h"
#include "src/steady-serve/page.h"
#include "src/steady-serve/status.h"

#define POLICY                                                                          \
	"default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; " \
	"media-src 'self'; img-src data:; frame-ancestors 'none'"

static void write_page(FILE *out, struct exchange *exchange)
{
	struct json_object *status = status_take(exchange_is_local(exchange));

	html_page(out, status,
		  MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, "play"));
	json_object_put(status);
}

static void write_live(FILE *out, struct exchange *exchange)
{
	struct json_object *status = status_take(exchange_is_local(exchange));

	html_live(out, status);
	json_object_put(status);
}

static void write_status(FILE *out, struct exchange *exchange)
{
	struct json_object *status = status_take(exchange_is_local(exchange));

	fprintf(out, "%s\n", object_text(status));
	json_object_put(status);
}

static const struct resource {
	const char *path, *type;
	/* One or the other. */
	void (*write)(FILE *out, struct exchange *exchange);
	const char *text;
} resources[] = {
	{ "", "text/html", .write = write_page },
	{ ".steady/live", "text/html", .write = write_live },
	{ ".steady/status", "application/json", .write = write_status },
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

enum MHD_Result page_answer(struct exchange *exchange)
{
	const struct resource *resource = find(exchange->path);
	struct MHD_Response *response;
	char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return respond_errno(exchange->connection, exchange->path, errno);
	if (resource->write)
		resource->write(out, exchange);
	else
		fputs(resource->text, out);
	response = fclose(out) ? NULL :
				 MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_COPY);
	free(text);

	response_add(response, MHD_HTTP_HEADER_CONTENT_TYPE, "%s; charset=utf-8", resource->type);
	response_add(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
	response_add(response, "Content-Security-Policy", POLICY);
	return respond(exchange->connection, MHD_HTTP_OK, response);
}
