// SPDX-License-Identifier: GPL-2.0
/*
 * The routes between nodes. steady-cluster(7) specifies them.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>
#include <zlib.h>

#include "shared/block/disk.h"
#include "shared/util/replace.h"
#include "cluster/node/errand.h"
#include "cluster/node/feed.h"
#include "cluster/node/hold.h"
#include "cluster/node/node.h"
#include "cluster/node/rounds.h"

#define TEXT_BYTES_MAX (16 * MIB)
#define DEPOTS_PATH "/v1/depots/"

static enum MHD_Result send_response(struct peer_errand *errand, unsigned int status,
				     const char *text, struct MHD_Response *response)
{
	enum MHD_Result result;

	if (!response)
		return MHD_NO;
	MHD_add_response_header(response, PROOF_HEADER,
				seal_answer(&errand->seal, status, text).text);
	result = MHD_queue_response(errand->connection, status, response);
	MHD_destroy_response(response);
	errand->is_answered = true;
	return result;
}

static enum MHD_Result say(struct peer_errand *errand, unsigned int status, const char *text)
{
	return send_response(errand, status, text,
			     MHD_create_response_from_buffer_with_free_callback(
				     strlen(text), alloc_printf("%s", text), free));
}

/* Uses @answer up. */
static enum MHD_Result say_json(struct peer_errand *errand, struct json_object *answer)
{
	const enum MHD_Result result = say(errand, MHD_HTTP_OK, object_line(answer));

	json_object_put(answer);
	return result;
}

static enum MHD_Result say_errno(struct peer_errand *errand, int error)
{
	return say(errand,
		   error == -ENOENT			? MHD_HTTP_NOT_FOUND :
		   error == -ENOSPC || error == -EDQUOT ? MHD_HTTP_INSUFFICIENT_STORAGE :
							  MHD_HTTP_INTERNAL_SERVER_ERROR,
		   error == -ENOENT ? "it has no such file" : strerrordesc_np(-error));
}

static enum MHD_Result say_number(struct peer_errand *errand, const char *key, int64_t number)
{
	struct json_object *answer = json_object_new_object();

	object_put_number(answer, key, number);
	return say_json(errand, answer);
}

static bool is(const struct peer_errand *errand, const char *method, const char *prefix)
{
	return !strcmp(errand->method, method) && !strncmp(errand->path, prefix, strlen(prefix));
}

/* DEPOT/FILE, and for a GET /OFFSET/BYTES/ and perhaps a claim. Returns the depot, or NULL. */
static const struct depot *take_parcel(const struct peer_errand *errand, struct parcel *parcel)
{
	char *copy = alloc_printf("%s", errand->path + strlen(DEPOTS_PATH)), *rest = copy;
	uint64_t bytes = 0;
	bool is_good;

	*parcel = (struct parcel){ 0 };
	is_good = id_parse(strsep(&rest, "/"), &parcel->depot) &&
		  stripe_file_parse(strsep(&rest, "/") ?: "", &parcel->file);
	if (is_good && rest)
		is_good = disk_parse_count(strsep(&rest, "/"), &parcel->offset) &&
			  disk_parse_count(strsep(&rest, "/") ?: "", &bytes) && rest &&
			  (!*rest || id_parse(rest, &parcel->claim));
	parcel->bytes = bytes;
	free(copy);
	return is_good ? depots_find(&node.depots, &parcel->depot) : NULL;
}

static enum MHD_Result send_parcel(struct peer_errand *errand)
{
	struct MHD_Response *response;
	struct parcel parcel;
	struct stat status;
	const int fd =
		take_parcel(errand, &parcel) ? holds_open(&parcel, &errand->seal.from) : -ENOENT;

	if (fd < 0)
		return say_errno(errand, fd);
	if (fstat(fd, &status) || parcel.offset > (uint64_t)status.st_size ||
	    parcel.bytes > status.st_size - parcel.offset) {
		close(fd);
		return say(errand, MHD_HTTP_RANGE_NOT_SATISFIABLE, "its file is cut short");
	}
	fcntl(fd, F_SETFL, 0);
	response = MHD_create_response_from_fd_at_offset64(parcel.bytes, fd, parcel.offset);
	if (!response)
		close(fd);
	return send_response(errand, MHD_HTTP_OK, "", response);
}

static enum MHD_Result remove_file(struct peer_errand *errand)
{
	struct parcel parcel;
	const struct depot *depot = take_parcel(errand, &parcel);
	const int ret = depot ? depot_remove(depot, &parcel.file) : -ENOENT;

	return ret ? say_errno(errand, ret) : say(errand, MHD_HTTP_OK, "{}");
}

static enum MHD_Result publish_file(struct peer_errand *errand)
{
	struct json_object *answer;
	struct parcel parcel;
	const struct depot *depot = take_parcel(errand, &parcel);
	const int ret = errand->error ?: depot_publish(depot, errand->draft, &parcel.file);
	struct bands bands;

	if (ret)
		return say_errno(errand, ret);
	bands = depot_bands(errand->draft);
	answer = json_object_new_object();
	object_put_unsigned(answer, "crc", errand->crc);
	object_put_unsigned(answer, "first_band", bands.first);
	object_put_unsigned(answer, "last_band", bands.last);
	return say_json(errand, answer);
}

static enum MHD_Result take_post(struct peer_errand *errand)
{
	struct json_object *request = json_tokener_parse(errand->text ?: "");
	enum MHD_Result result;
	struct id claim;

	if (is(errand, MHD_HTTP_METHOD_POST, "/v1/holds"))
		result = say_json(errand, holds_set(request, &errand->seal.from));
	else if (is(errand, MHD_HTTP_METHOD_POST, "/v1/yield") &&
		 id_parse(row_text(request, "claim"), &claim))
		result = say_number(errand, "revision", feed_yield(&claim));
	else
		result = say(errand, MHD_HTTP_NOT_FOUND, "it has no such route");
	json_object_put(request);
	return result;
}

enum MHD_Result errand_begin(struct peer_errand *errand)
{
	const char *length = MHD_lookup_connection_value(errand->connection, MHD_HEADER_KIND,
							 MHD_HTTP_HEADER_CONTENT_LENGTH);
	const struct depot *depot;
	struct parcel parcel;
	uint64_t bytes;

	if (!is(errand, MHD_HTTP_METHOD_PUT, DEPOTS_PATH))
		return MHD_YES;
	if (!length || !disk_parse_count(length, &bytes))
		return say(errand, MHD_HTTP_LENGTH_REQUIRED, "a file must state its length");
	depot = take_parcel(errand, &parcel);
	errand->draft = depot ? depot_draft(depot, bytes) : -ENOENT;
	return errand->draft < 0 ? say_errno(errand, errand->draft) : MHD_YES;
}

enum MHD_Result errand_take(struct peer_errand *errand, const char *data, size_t size)
{
	if (errand->draft >= 0) {
		errand->error = errand->error ?: write_fully(errand->draft, data, size);
		errand->crc = crc32_z(errand->crc, (const Bytef *)data, size);
		return MHD_YES;
	}
	if (errand->size + size > TEXT_BYTES_MAX)
		return MHD_NO;
	errand->text = alloc_array(errand->text, errand->size + size + 1, 1);
	memcpy(errand->text + errand->size, data, size);
	errand->text[errand->size += size] = '\0';
	return MHD_YES;
}

enum MHD_Result errand_finish(struct peer_errand *errand)
{
	if (!seal_covers(&errand->seal, errand->text))
		return say(errand, MHD_HTTP_UNAUTHORIZED,
			   "the request has been changed on its way");
	if (errand->draft >= 0)
		return publish_file(errand);
	if (is(errand, MHD_HTTP_METHOD_GET, DEPOTS_PATH))
		return send_parcel(errand);
	if (is(errand, MHD_HTTP_METHOD_DELETE, DEPOTS_PATH))
		return remove_file(errand);
	if (!is(errand, MHD_HTTP_METHOD_GET, "/v1/clock"))
		return take_post(errand);
	if (rounds_now_ns() < 0)
		return say(errand, MHD_HTTP_SERVICE_UNAVAILABLE, "it has not joined yet");
	return say_number(errand, "now_ns", rounds_now_ns());
}

void errand_free(struct peer_errand *errand)
{
	if (errand->draft >= 0)
		close(errand->draft);
	free(errand->text);
	free(errand);
}
