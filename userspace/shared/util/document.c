// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/text/reading.h"
#include "shared/util/document.h"
#include "shared/util/alloc.h"
#include "shared/util/replace.h"

#define DAMAGED_SUFFIX ".damaged"
#define BLANKS " \t\r\n"

/* With room for a byte too many, and a NUL. */
struct text {
	size_t length;
	char bytes[DOCUMENT_BYTES_MAX + 2];
};

/* Stops one byte past the limit, so that a huge or endless file costs nothing. */
static int read_text(const char *path, struct text *text)
{
	FILE *file = fopen(path, "re");
	int ret;

	if (!file)
		return -errno;
	text->length = fread(text->bytes, 1, DOCUMENT_BYTES_MAX + 1, file);
	ret = ferror(file) ? -errno : 0;
	fclose(file);
	return ret;
}

static unsigned int line_at(const char *text, size_t offset)
{
	unsigned int line = 1;

	for (size_t i = 0; i < offset; i++)
		line += text[i] == '\n';
	return line;
}

static bool parse(const char *json, struct json_object **document, struct error_text *why)
{
	struct json_tokener *tokener = json_tokener_new();
	enum json_tokener_error error;
	size_t end;

	if (!tokener)
		return error_set(why, "there is no memory to parse it");
	*document = json_tokener_parse_ex(tokener, json, -1);
	error = json_tokener_get_error(tokener);
	end = json_tokener_get_parse_end(tokener);
	json_tokener_free(tokener);

	if (error == json_tokener_success)
		return end >= strlen(json) ||
		       error_set(why, "line %u has text after the end", line_at(json, end));
	if (end >= strlen(json))
		return error_set(why, "it is cut short: the JSON does not end");
	return error_set(why, "line %u is not valid JSON: %s", line_at(json, end),
			 json_tokener_error_desc(error));
}

/* Strings are taken byte for byte, since a path in one need not be UTF-8. */
static bool decode(const struct text *text, struct json_object **document, struct error_text *why)
{
	const char *json = text->bytes;

	if (text->length > DOCUMENT_BYTES_MAX)
		return error_set(why, "it is larger than %d KiB", DOCUMENT_BYTES_MAX / 1024);
	if (strlen(json) != text->length)
		return error_set(why, STEADY_NOT_UTF8);

	if (!strncmp(json, STEADY_BYTE_ORDER_MARK, strlen(STEADY_BYTE_ORDER_MARK)))
		json += strlen(STEADY_BYTE_ORDER_MARK);
	if (!json[strspn(json, BLANKS)])
		return error_set(why, "it is empty");
	return parse(json, document, why);
}

bool document_check(struct json_object *document, const struct document_format *format,
		    struct error_text *why)
{
	struct json_object *name = json_object_object_get(document, "format");
	struct json_object *version = json_object_object_get(document, "version");
	uint64_t number;

	if (!name || strcmp(json_object_get_string(name), format->name) != 0)
		return error_set(why, "its \"format\" is not \"%s\"", format->name);
	if (!object_as_count(version, &number))
		return error_set(why, "its \"version\" is missing or not a whole number");
	if (number != format->version)
		return error_set(why, "it has version %s, and this release reads version %u",
				 json_object_get_string(version), format->version);
	return true;
}

int document_read(const char *path, const struct document_format *format,
		  struct json_object **document, struct error_text *why)
{
	struct text *text = calloc(1, sizeof(*text));
	int ret = text ? read_text(path, text) : -ENOMEM;

	*document = NULL;
	if (!ret && !(decode(text, document, why) && document_check(*document, format, why))) {
		json_object_put(*document);
		*document = NULL;
		ret = -EBADMSG;
	}
	free(text);
	return ret;
}

struct json_object *document_new(const struct document_format *format)
{
	struct json_object *document = json_object_new_object();

	object_put_text(document, "format", format->name);
	object_put_number(document, "version", format->version);
	return document;
}

int make_parents(const char *path)
{
	char parent[PATH_MAX];

	for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
		snprintf(parent, sizeof(parent), "%.*s", (int)(slash - path), path);
		if (mkdir(parent, 0755) && errno != EEXIST)
			return -errno;
	}
	return 0;
}

int document_write(const char *path, struct json_object *document)
{
	const char *json = object_text(document);
	int ret = json ? make_parents(path) : -ENOMEM;
	char *text;

	if (ret)
		return ret;

	text = alloc_printf("%s\n", json);
	ret = replace_file(path, text, DURABILITY_SYNCED);
	free(text);
	return ret;
}

int document_remove(const char *path)
{
	/* On a read-only file system, unlink() fails even for what is not there. */
	if (access(path, F_OK) && (errno == ENOENT || errno == ENOTDIR))
		return 0;
	return unlink(path) ? -errno : sync_parent(path);
}

int document_set_aside(const char *path, const char *what)
{
	char kept[PATH_MAX + sizeof(DAMAGED_SUFFIX)];

	snprintf(kept, sizeof(kept), "%s" DAMAGED_SUFFIX, path);
	if (rename(path, kept))
		return -errno;
	report("kept the damaged %s as %s", what, kept);
	return 0;
}
