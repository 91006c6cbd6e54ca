// SPDX-License-Identifier: GPL-2.0
/*
 * From libmicrohttpd's calls to the handler of each route. A connection has a thread because
 * sendfile() waits for the disk, and one client's wait must not be another's.
 */
#include <string.h>

#include "shared/http/doorman.h"
#include "shared/util/util.h"
#include "src/steady-serve/delivery.h"
#include "src/steady-serve/hosts.h"
#include "src/steady-serve/http.h"
#include "src/steady-serve/options.h"
#include "src/steady-serve/page.h"
#include "src/steady-serve/recording.h"

/* For a request's line and headers, and then for the pieces of its body. */
#define CONNECTION_BYTES (32 * KIB)
#define STACK_BYTES (512 * KIB)

static struct MHD_Daemon *server;

static void *begin_exchange(void *nothing, const char *target, struct MHD_Connection *connection)
{
	struct exchange *exchange = alloc_zeroed(sizeof(*exchange));

	(void)nothing;
	exchange->connection = connection;
	exchange->target = alloc_printf("%s", target ?: "");
	exchange->has_nul = strstr(exchange->target, "%00");
	return exchange;
}

static void end_exchange(void *nothing, struct MHD_Connection *connection, void **context,
			 enum MHD_RequestTerminationCode code)
{
	struct exchange *exchange = *context;

	(void)nothing, (void)code;
	if (!exchange)
		return;
	delivery_end(exchange->delivery);
	recording_end(exchange->recording);
	words_free(&exchange->joined);
	free(exchange->target);
	free(exchange);
	*context = NULL;
	doorman_expect(connection, true);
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

static bool is_method(const struct exchange *exchange, const char *method)
{
	return !strcmp(exchange->method, method);
}

static enum MHD_Result tell_methods(const struct exchange *exchange)
{
	const char *methods = options.token_file ? "GET, HEAD, OPTIONS, PUT" : "GET, HEAD, OPTIONS";
	struct MHD_Response *response =
		is_method(exchange, MHD_HTTP_METHOD_PUT) ?
			response_of_text(
				"recording is off; the server's --token-file turns it on") :
			response_of_text("the methods are %s", methods);

	response_add(response, MHD_HTTP_HEADER_ALLOW, "%s", methods);
	return respond(exchange->connection,
		       is_method(exchange, MHD_HTTP_METHOD_OPTIONS) ? MHD_HTTP_OK :
								      MHD_HTTP_METHOD_NOT_ALLOWED,
		       response);
}

static bool only_reads(const struct exchange *exchange)
{
	return is_method(exchange, MHD_HTTP_METHOD_GET) ||
	       is_method(exchange, MHD_HTTP_METHOD_HEAD);
}

static enum MHD_Result route(struct exchange *exchange)
{
	struct error_text why = { "the request names no file" };
	char *foreign = hosts_find_foreign(exchange);

	doorman_expect(exchange->connection, false);
	if (foreign)
		return hosts_refuse(exchange, foreign);
	exchange_identify(exchange);
	if (!only_reads(exchange) &&
	    !(is_method(exchange, MHD_HTTP_METHOD_PUT) && options.token_file))
		return tell_methods(exchange);
	if (exchange->has_nul || !exchange->path || !exchange_parse_query(exchange, &why))
		return respond(exchange->connection, MHD_HTTP_BAD_REQUEST,
			       response_of_text("%s", why.text));

	if (!only_reads(exchange))
		return recording_begin(exchange);
	return page_has(exchange->path) ? page_answer(exchange) : delivery_begin(exchange);
}

/* It is called with the headers, with each piece of a body, and once more at the end. */
static enum MHD_Result handle(void *nothing, struct MHD_Connection *connection, const char *target,
			      const char *method, const char *version, const char *data,
			      size_t *size, void **context)
{
	struct exchange *exchange = *context;
	const size_t taken = *size;

	(void)nothing, (void)connection;
	*size = 0;
	if (!exchange->method) {
		exchange->method = method;
		exchange->version = version;
		exchange->path = path_of(target);
		/* An answer that comes before the end would close the connection. */
		return only_reads(exchange) ? MHD_YES : route(exchange);
	}
	if (exchange->recording)
		return recording_take(exchange, data, taken);
	return taken ? MHD_YES : route(exchange);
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
		MHD_OPTION_CONNECTION_TIMEOUT, DOORMAN_PATIENCE_S,
		MHD_OPTION_STRICT_FOR_CLIENT, 1,
		MHD_OPTION_URI_LOG_CALLBACK, begin_exchange, NULL,
		MHD_OPTION_NOTIFY_COMPLETED, end_exchange, NULL,
		MHD_OPTION_NOTIFY_CONNECTION, doorman_notify, NULL,
		MHD_OPTION_END);
	/* clang-format on */
	return server ? EXIT_OK : fail(EXIT_FAILED, "libmicrohttpd does not start");
}

void http_stop(void)
{
	if (server)
		MHD_stop_daemon(server);
}
