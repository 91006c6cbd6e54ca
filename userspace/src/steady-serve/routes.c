// SPDX-License-Identifier: GPL-2.0
/*
 * From libmicrohttpd's calls to the handler of each route. A connection has a thread because
 * sendfile() waits for the disk, and one client's wait must not be another's.
 */
#include <string.h>

#include "shared/http/http.h"
#include "shared/util/util.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/options.h"

/* For a request's line and headers, and then for the pieces of its body. */
#define CONNECTION_BYTES (32 * KIB)
#define STACK_BYTES (512 * KIB)

static struct MHD_Daemon *server;

static void *begin_request(void *nothing, const char *target, struct MHD_Connection *connection)
{
	struct request *request = alloc_zeroed(sizeof(*request));

	(void)nothing;
	request->connection = connection;
	request->target = alloc_printf("%s", target ?: "");
	request->has_nul = strstr(request->target, "%00");
	return request;
}

static void end_request(void *nothing, struct MHD_Connection *connection, void **context,
			enum MHD_RequestTerminationCode code)
{
	struct request *request = *context;

	(void)nothing, (void)code;
	if (!request)
		return;
	delivery_end(request->delivery);
	recording_end(request->recording);
	words_free(&request->joined);
	free(request->target);
	free(request);
	*context = NULL;
	timeouts_expect_headers(connection, true);
}

/* A proxy's form has the scheme and the host in front. NULL if it is neither. */
static const char *path_of(const char *target)
{
	const char *host = strstr(target, "://");

	if (*target == '/')
		return target + 1;
	if (!host || strncasecmp(target, "http", 4) != 0)
		return NULL;
	return strchr(host + 3, '/') ? strchr(host + 3, '/') + 1 : "";
}

static bool is_method(const struct request *request, const char *method)
{
	return !strcmp(request->method, method);
}

static enum MHD_Result tell_methods(const struct request *request)
{
	const char *methods = options.token_file ? "GET, HEAD, OPTIONS, PUT" : "GET, HEAD, OPTIONS";
	struct MHD_Response *response =
		is_method(request, MHD_HTTP_METHOD_PUT) ?
			response_of_text(
				"recording is off; the server's --token-file turns it on") :
			response_of_text("the methods are %s", methods);

	response_add(response, MHD_HTTP_HEADER_ALLOW, "%s", methods);
	return respond(request->connection,
		       is_method(request, MHD_HTTP_METHOD_OPTIONS) ? MHD_HTTP_OK :
								     MHD_HTTP_METHOD_NOT_ALLOWED,
		       response);
}

static bool only_reads(const struct request *request)
{
	return is_method(request, MHD_HTTP_METHOD_GET) || is_method(request, MHD_HTTP_METHOD_HEAD);
}

static enum MHD_Result route(struct request *request)
{
	struct error_text why = { "the request names no file" };
	char *foreign = hosts_find_foreign(request);

	timeouts_expect_headers(request->connection, false);
	if (foreign)
		return hosts_refuse(request, foreign);
	request_identify(request);
	if (!only_reads(request) &&
	    !(is_method(request, MHD_HTTP_METHOD_PUT) && options.token_file))
		return tell_methods(request);
	if (request->has_nul || !request->path || !request_parse_query(request, &why))
		return respond(request->connection, MHD_HTTP_BAD_REQUEST,
			       response_of_text("%s", why.text));

	if (!only_reads(request))
		return recording_begin(request);
	return page_has(request->path) ? page_answer(request) : delivery_begin(request);
}

/* It is called with the headers, with each piece of a body, and once more at the end. */
static enum MHD_Result handle(void *nothing, struct MHD_Connection *connection, const char *target,
			      const char *method, const char *version, const char *data,
			      size_t *size, void **context)
{
	struct request *request = *context;
	enum MHD_Result result;

	(void)nothing;
	/* The time that the server takes is not the client's silence. */
	timeouts_limit_silence(connection, 0);
	if (!request->method) {
		request->method = method;
		request->version = version;
		request->path = path_of(target);
		/* An answer that comes before the end would close the connection. */
		result = only_reads(request) ? MHD_YES : route(request);
	} else if (request->recording) {
		result = recording_take(request, data, *size);
	} else {
		result = *size ? MHD_YES : route(request);
	}
	*size = 0;
	timeouts_limit_silence(connection, request->recording ? options.pause_ns : SILENCE_NS);
	return result;
}

enum exit_status http_start(int listener)
{
	const unsigned int connections = options.connections,
			   of_client = options.client_connections;
	const size_t connection_bytes = CONNECTION_BYTES, stack_bytes = STACK_BYTES;

	/* clang-format off */
	server = MHD_start_daemon(
		MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC,
		0, NULL, NULL, handle, NULL,
		MHD_OPTION_LISTEN_SOCKET, listener,
		MHD_OPTION_CONNECTION_LIMIT, connections,
		MHD_OPTION_PER_IP_CONNECTION_LIMIT, of_client,
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, connection_bytes,
		MHD_OPTION_THREAD_STACK_SIZE, stack_bytes,
		MHD_OPTION_STRICT_FOR_CLIENT, 1,
		MHD_OPTION_URI_LOG_CALLBACK, begin_request, NULL,
		MHD_OPTION_NOTIFY_COMPLETED, end_request, NULL,
		MHD_OPTION_NOTIFY_CONNECTION, timeouts_notify, NULL,
		MHD_OPTION_END);
	/* clang-format on */
	return server ? EXIT_OK : fail(EXIT_FAILED, "libmicrohttpd does not start");
}

void http_stop(void)
{
	if (server)
		MHD_stop_daemon(server);
}
