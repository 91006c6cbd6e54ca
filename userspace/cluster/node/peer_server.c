// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>

#include "cluster/node/node.h"
#include "cluster/node/peer_routes.h"
#include "cluster/node/peer_server.h"
#include "cluster/protocol/peer.h"
#include "shared/http/header_timeout.h"
#include "shared/http/response.h"

#define CONNECTIONS_MAX 4096U
#define CONNECTION_BYTES (256 * KIB)
#define STACK_BYTES (512 * KIB)
#define SILENCE_S 60U
#define PEM_BYTES_MAX (256 * KIB)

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
	header_timeout_expect(connection, false);
	return peer_request_begin(incoming);
}

static void end_request(void *nothing, struct MHD_Connection *connection, void **context,
			enum MHD_RequestTerminationCode code)
{
	(void)nothing, (void)code;
	if (*context)
		peer_request_free(*context);
	*context = NULL;
	header_timeout_expect(connection, true);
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
		MHD_OPTION_NOTIFY_CONNECTION, header_timeout_notify, NULL,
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
