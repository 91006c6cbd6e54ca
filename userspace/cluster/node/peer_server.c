// SPDX-License-Identifier: GPL-2.0
/* The routes between nodes, which steady-cluster(7) specifies, and the port that serves them. */
#include <errno.h>
#include <fcntl.h>
#include <microhttpd.h>
#include <stdio.h>
#include <unistd.h>
#include <zlib.h>

#include "cluster/node/cluster_clock.h"
#include "cluster/node/feed.h"
#include "cluster/node/holding.h"
#include "cluster/node/services.h"
#include "cluster/protocol/calls.h"
#include "cluster/stripe/depot.h"
#include "shared/block/disk.h"
#include "shared/util/replace.h"

#define CONNECTIONS_MAX 4096U
#define CONNECTION_BYTES (256 * KIB)
#define STACK_BYTES (512 * KIB)
#define SILENCE_S 60U
#define PEM_BYTES_MAX (256 * KIB)
#define TEXT_BYTES_MAX (16 * MIB)
#define DEPOTS_PATH "/v1/depots/"

/* A request of another node's, once its signature has been checked. */
struct peer_request {
	struct MHD_Connection *connection;
	const char *method, *path;
	struct auth auth;
	bool is_answered;
	/* Its body is gathered as text, unless it goes into this draft. */
	char *text;
	size_t size;
	int draft, error;
	uint32_t crc;
};

static enum MHD_Result send_response(struct peer_request *incoming, unsigned int status,
				     const char *text, struct MHD_Response *response)
{
	enum MHD_Result result;

	if (!response)
		return MHD_NO;
	MHD_add_response_header(response, PROOF_HEADER,
				auth_sign_answer(&incoming->auth, status, text).text);
	result = MHD_queue_response(incoming->connection, status, response);
	MHD_destroy_response(response);
	incoming->is_answered = true;
	return result;
}

static enum MHD_Result say(struct peer_request *incoming, unsigned int status, const char *text)
{
	return send_response(incoming, status, text,
			     MHD_create_response_from_buffer_with_free_callback(
				     strlen(text), alloc_printf("%s", text), free));
}

/* Uses @answer up. */
static enum MHD_Result say_json(struct peer_request *incoming, struct json_object *answer)
{
	const enum MHD_Result result = say(incoming, MHD_HTTP_OK, object_line(answer));

	json_object_put(answer);
	return result;
}

static enum MHD_Result say_errno(struct peer_request *incoming, int error)
{
	return say(incoming,
		   error == -ENOENT			? MHD_HTTP_NOT_FOUND :
		   error == -ENOSPC || error == -EDQUOT ? MHD_HTTP_INSUFFICIENT_STORAGE :
							  MHD_HTTP_INTERNAL_SERVER_ERROR,
		   error == -ENOENT ? "it has no such file" : strerrordesc_np(-error));
}

static enum MHD_Result say_number(struct peer_request *incoming, const char *key, int64_t number)
{
	struct json_object *answer = json_object_new_object();

	object_put_number(answer, key, number);
	return say_json(incoming, answer);
}

static bool is(const struct peer_request *incoming, const char *method, const char *prefix)
{
	return !strcmp(incoming->method, method) &&
	       !strncmp(incoming->path, prefix, strlen(prefix));
}

/* DEPOT/FILE, and for a GET /OFFSET/BYTES/ and perhaps a claim. Returns the depot, or NULL. */
static const struct depot *take_part(const struct peer_request *incoming, struct file_part *part)
{
	char *copy = alloc_printf("%s", incoming->path + strlen(DEPOTS_PATH)), *rest = copy;
	uint64_t bytes = 0;
	bool is_good;

	*part = (struct file_part){ 0 };
	is_good = id_parse(strsep(&rest, "/"), &part->depot) &&
		  stripe_file_parse(strsep(&rest, "/") ?: "", &part->file);
	if (is_good && rest)
		is_good = disk_parse_count(strsep(&rest, "/"), &part->offset) &&
			  disk_parse_count(strsep(&rest, "/") ?: "", &bytes) && rest &&
			  (!*rest || id_parse(rest, &part->claim));
	part->bytes = bytes;
	free(copy);
	return is_good ? depots_find(&node.depots, &part->depot) : NULL;
}

static enum MHD_Result send_part(struct peer_request *incoming)
{
	struct MHD_Response *response;
	struct file_part part;
	struct stat status;
	const int fd =
		take_part(incoming, &part) ? holds_open(&part, &incoming->auth.from) : -ENOENT;

	if (fd < 0)
		return say_errno(incoming, fd);
	if (fstat(fd, &status) || part.offset > (uint64_t)status.st_size ||
	    part.bytes > status.st_size - part.offset) {
		close(fd);
		return say(incoming, MHD_HTTP_RANGE_NOT_SATISFIABLE, "its file is cut short");
	}
	fcntl(fd, F_SETFL, 0);
	response = MHD_create_response_from_fd_at_offset64(part.bytes, fd, part.offset);
	if (!response)
		close(fd);
	return send_response(incoming, MHD_HTTP_OK, "", response);
}

static enum MHD_Result remove_file(struct peer_request *incoming)
{
	struct file_part part;
	const struct depot *depot = take_part(incoming, &part);
	const int ret = depot ? depot_remove(depot, &part.file) : -ENOENT;

	return ret ? say_errno(incoming, ret) : say(incoming, MHD_HTTP_OK, "{}");
}

static enum MHD_Result publish_file(struct peer_request *incoming)
{
	struct json_object *answer;
	struct file_part part;
	const struct depot *depot = take_part(incoming, &part);
	const int ret = incoming->error ?: depot_publish(depot, incoming->draft, &part.file);
	struct bands bands;

	if (ret)
		return say_errno(incoming, ret);
	bands = depot_bands(incoming->draft);
	answer = json_object_new_object();
	object_put_unsigned(answer, "crc", incoming->crc);
	object_put_unsigned(answer, "first_band", bands.first);
	object_put_unsigned(answer, "last_band", bands.last);
	return say_json(incoming, answer);
}

static enum MHD_Result take_post(struct peer_request *incoming)
{
	auto_put struct json_object *request = json_tokener_parse(incoming->text ?: "");
	struct id claim;

	if (is(incoming, MHD_HTTP_METHOD_POST, "/v1/holds"))
		return say_json(incoming, holds_set(request, &incoming->auth.from));
	if (is(incoming, MHD_HTTP_METHOD_POST, "/v1/yield") &&
	    id_parse(row_text(request, "claim"), &claim))
		return say_number(incoming, "revision", feed_yield(&claim));
	return say(incoming, MHD_HTTP_NOT_FOUND, "it has no such route");
}

/* It is called with the headers, each piece of the body, and at the end. */
static enum MHD_Result peer_request_begin(struct peer_request *incoming)
{
	const char *length = MHD_lookup_connection_value(incoming->connection, MHD_HEADER_KIND,
							 MHD_HTTP_HEADER_CONTENT_LENGTH);
	const struct depot *depot;
	struct file_part part;
	uint64_t bytes;

	if (!is(incoming, MHD_HTTP_METHOD_PUT, DEPOTS_PATH))
		return MHD_YES;
	if (!length || !disk_parse_count(length, &bytes))
		return say(incoming, MHD_HTTP_LENGTH_REQUIRED, "a file must state its length");
	depot = take_part(incoming, &part);
	incoming->draft = depot ? depot_draft(depot, bytes) : -ENOENT;
	return incoming->draft < 0 ? say_errno(incoming, incoming->draft) : MHD_YES;
}

static enum MHD_Result peer_request_take(struct peer_request *incoming, const char *data,
					 size_t size)
{
	if (incoming->draft >= 0) {
		incoming->error = incoming->error ?: write_fully(incoming->draft, data, size);
		incoming->crc = crc32_z(incoming->crc, (const Bytef *)data, size);
		return MHD_YES;
	}
	if (incoming->size + size > TEXT_BYTES_MAX)
		return MHD_NO;
	incoming->text = alloc_array(incoming->text, incoming->size + size + 1, 1);
	memcpy(incoming->text + incoming->size, data, size);
	incoming->text[incoming->size += size] = '\0';
	return MHD_YES;
}

static enum MHD_Result peer_request_finish(struct peer_request *incoming)
{
	if (!auth_covers(&incoming->auth, incoming->text))
		return say(incoming, MHD_HTTP_UNAUTHORIZED,
			   "the request has been changed on its way");
	if (incoming->draft >= 0)
		return publish_file(incoming);
	if (is(incoming, MHD_HTTP_METHOD_GET, DEPOTS_PATH))
		return send_part(incoming);
	if (is(incoming, MHD_HTTP_METHOD_DELETE, DEPOTS_PATH))
		return remove_file(incoming);
	if (!is(incoming, MHD_HTTP_METHOD_GET, "/v1/clock"))
		return take_post(incoming);
	if (cluster_clock_now_ns() < 0)
		return say(incoming, MHD_HTTP_SERVICE_UNAVAILABLE, "it has not joined yet");
	return say_number(incoming, "now_ns", cluster_clock_now_ns());
}

static struct MHD_Daemon *server;
static char *certificate, *key;
static int listener;

static enum exit_status read_pem(const char *path, char **text)
{
	FILE *file = fopen(path, "re");

	if (!file)
		return fail_errno(errno, "cannot read %s", path);
	*text = alloc_zeroed(PEM_BYTES_MAX + 1);
	(*text)[fread(*text, 1, PEM_BYTES_MAX, file)] = '\0';
	fclose(file);
	return strstr(*text, "-----BEGIN ") ? EXIT_OK : fail(EXIT_USAGE, "%s is not in PEM", path);
}

enum exit_status peer_server_open(char address[ADDRESS_SIZE])
{
	enum exit_status status = EXIT_OK;

	if (conf.peers.key)
		status = read_pem(conf.peers.certificate, &certificate) ?:
				 read_pem(conf.peers.key, &key);
	return status ?: listener_open(node.config.peer_listen, &listener, address);
}

static enum MHD_Result turn_away(struct peer_request *incoming)
{
	struct MHD_Response *response = response_of_text("only the cluster's own may ask here");

	response_add(response, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Steady");
	incoming->is_answered = true;
	return respond(incoming->connection, MHD_HTTP_UNAUTHORIZED, response);
}

static enum MHD_Result handle(void *nothing, struct MHD_Connection *connection, const char *path,
			      const char *method, const char *version, const char *data,
			      size_t *size, void **context)
{
	struct peer_request *incoming = *context;
	const size_t taken = *size;

	(void)nothing, (void)version;
	*size = 0;
	if (incoming && incoming->is_answered)
		return MHD_YES;
	if (incoming)
		return taken ? peer_request_take(incoming, data, taken) :
			       peer_request_finish(incoming);

	*context = incoming = alloc_zeroed(sizeof(*incoming));
	*incoming = (struct peer_request){ connection, method, path, .draft = -1 };
	if (!auth_from_text(&incoming->auth,
			    MHD_lookup_connection_value(connection, MHD_HEADER_KIND,
							MHD_HTTP_HEADER_AUTHORIZATION),
			    &own_life, method, path))
		return turn_away(incoming);
	timeouts_expect_headers(connection, false);
	return peer_request_begin(incoming);
}

static void end_request(void *nothing, struct MHD_Connection *connection, void **context,
			enum MHD_RequestTerminationCode code)
{
	struct peer_request *incoming = *context;

	(void)nothing, (void)code;
	if (incoming) {
		if (incoming->draft >= 0)
			close(incoming->draft);
		free(incoming->text);
		free(incoming);
	}
	*context = NULL;
	timeouts_expect_headers(connection, true);
}

enum exit_status peer_server_start(void)
{
	const size_t connection_bytes = CONNECTION_BYTES, stack_bytes = STACK_BYTES;
	struct MHD_OptionItem tls[] = { { MHD_OPTION_HTTPS_MEM_CERT, 0, certificate },
					{ MHD_OPTION_HTTPS_MEM_KEY, 0, key },
					{ MHD_OPTION_END, 0, NULL } };

	/* clang-format off */
	server = MHD_start_daemon(
		MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC |
			(key ? MHD_USE_TLS : 0),
		0, NULL, NULL, handle, NULL,
		MHD_OPTION_LISTEN_SOCKET, listener,
		MHD_OPTION_CONNECTION_LIMIT, CONNECTIONS_MAX,
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, connection_bytes,
		MHD_OPTION_THREAD_STACK_SIZE, stack_bytes,
		MHD_OPTION_CONNECTION_TIMEOUT, SILENCE_S,
		MHD_OPTION_NOTIFY_COMPLETED, end_request, NULL,
		MHD_OPTION_NOTIFY_CONNECTION, timeouts_notify, NULL,
		MHD_OPTION_ARRAY, key ? tls : &tls[ARRAY_SIZE(tls) - 1],
		MHD_OPTION_END);
	/* clang-format on */
	if (server)
		return EXIT_OK;
	return key ? fail(EXIT_USAGE, "%s and %s are not a certificate and its key",
			  conf.peers.certificate, conf.peers.key) :
		     fail(EXIT_FAILED, "libmicrohttpd does not start");
}

void peer_server_stop(void)
{
	if (server)
		MHD_stop_daemon(server);
}
