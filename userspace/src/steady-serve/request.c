// SPDX-License-Identifier: GPL-2.0
#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "shared/util/util.h"
#include "src/steady-serve/request.h"

#define HEX_DIGITS "0123456789abcdef"

void request_identify(struct request *request)
{
	struct MHD_Connection *connection = request->connection;
	const struct sockaddr *address =
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)
			->client_addr;
	const char *cookie = MHD_lookup_connection_value(connection, MHD_COOKIE_KIND, "steady");
	const char *agent = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "User-Agent");
	struct client *client = &request->client;

	getnameinfo(address,
		    address->sa_family == AF_INET ? sizeof(struct sockaddr_in) :
						    sizeof(struct sockaddr_in6),
		    client->address, sizeof(client->address), NULL, 0, NI_NUMERICHOST);
	snprintf(client->agent, sizeof(client->agent), "%s", agent ?: "");
	client->has_cookie =
		cookie && strlen(cookie) == COOKIE_DIGITS && !cookie[strspn(cookie, HEX_DIGITS)];
	if (client->has_cookie)
		memcpy(client->cookie, cookie, COOKIE_DIGITS);
	else
		snprintf(client->cookie, sizeof(client->cookie), "%08x%08x%08x%08x", arc4random(),
			 arc4random(), arc4random(), arc4random());
}

static bool is_loopback(const char *address)
{
	return !strncmp(address, "127.", 4) || !strncmp(address, "::ffff:127.", 11) ||
	       !strcmp(address, "::1");
}

/* A proxy on this machine stands for others. */
bool request_is_local(const struct request *request)
{
	if (MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, "Forwarded") ||
	    MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, "X-Forwarded-For"))
		return false;
	return is_loopback(request->client.address);
}

/* If that cannot be told, it is taken to be so, which is the stricter case. */
bool request_is_on_loopback(const struct request *request)
{
	union {
		struct sockaddr any;
		struct sockaddr_in6 longest;
	} own = { 0 };
	socklen_t size = sizeof(own);
	char address[NI_MAXHOST];

	return getsockname(request_socket(request), &own.any, &size) ||
	       getnameinfo(&own.any, size, address, sizeof(address), NULL, 0, NI_NUMERICHOST) ||
	       is_loopback(address);
}

int request_socket(const struct request *request)
{
	return MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)
		->connect_fd;
}

struct gathering {
	const char *name;
	char *list;
};

static enum MHD_Result gather(void *context, enum MHD_ValueKind kind, const char *name,
			      const char *value)
{
	struct gathering *gathering = context;
	char *before = gathering->list;
	size_t length = strlen(value ?: "");

	(void)kind;
	if (strcasecmp(name, gathering->name) != 0)
		return MHD_YES;
	while (length && strchr(" \t", value[length - 1]))
		length--;
	gathering->list = alloc_printf("%s%s%.*s", before ?: "", before ? ", " : "", (int)length,
				       value ?: "");
	free(before);
	return MHD_YES;
}

const char *request_header(struct request *request, const char *name)
{
	struct gathering gathering = { .name = name };

	MHD_get_connection_values(request->connection, MHD_HEADER_KIND, gather, &gathering);
	if (gathering.list)
		words_add(&request->joined, gathering.list);
	return gathering.list;
}

struct reading {
	struct query *query;
	struct error_text *why;
	bool is_good;
};

static enum MHD_Result take_argument(void *context, enum MHD_ValueKind kind, const char *key,
				     const char *value)
{
	struct reading *reading = context;

	(void)kind;
	reading->is_good = query_take(reading->query, key, value, reading->why);
	return reading->is_good ? MHD_YES : MHD_NO;
}

bool request_parse_query(struct request *request, struct error_text *why)
{
	struct reading reading = { &request->query, why, true };

	MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, take_argument,
				  &reading);
	return reading.is_good && query_check(&request->query, why);
}
