// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "shared/http/http.h"
#include "shared/util/scoped.h"
#include "shared/util/alloc.h"
#include "shared/util/units.h"

#define LOOPBACK "127.0.0.1"

static enum exit_status resolve(char *text, struct addrinfo **found)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	char *colon = strrchr(text, ':'), port[sizeof("65535")];
	const char *host = colon && colon > text ? text : LOOPBACK;
	uint64_t number;
	int ret;

	if (parse_count("port of --listen HOST:PORT", colon ? colon + 1 : text, 0, UINT16_MAX,
			&number))
		return EXIT_USAGE;
	snprintf(port, sizeof(port), "%hu", (uint16_t)number);
	if (colon)
		*colon = '\0';
	if (colon && *text == '[' && colon[-1] == ']') {
		colon[-1] = '\0';
		host++;
	}

	ret = getaddrinfo(host, port, &hints, found);
	return ret ? fail(EXIT_USAGE, "cannot find the address '%s': %s", host, gai_strerror(ret)) :
		     EXIT_OK;
}

/* The form that a URL has. Returns 0 or -errno. */
static int name_socket(int fd, char *address)
{
	struct sockaddr_in6 bound = { 0 };
	socklen_t size = sizeof(bound);
	char host[INET6_ADDRSTRLEN], port[sizeof("65535")];

	if (getsockname(fd, &bound, &size))
		return -errno;
	if (getnameinfo((struct sockaddr *)&bound, size, host, sizeof(host), port, sizeof(port),
			NI_NUMERICHOST | NI_NUMERICSERV))
		return -EAFNOSUPPORT;
	snprintf(address, ADDRESS_SIZE, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, port);
	return 0;
}

static int listen_at(const struct addrinfo *place, int *fd, char *address)
{
	const int yes = 1;

	*fd = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (*fd < 0 || setsockopt(*fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes)) ||
	    bind(*fd, place->ai_addr, place->ai_addrlen) || listen(*fd, SOMAXCONN))
		return -errno;
	return name_socket(*fd, address);
}

enum exit_status listener_open(const char *text, int *fd, char address[ADDRESS_SIZE])
{
	auto_free char *copy = alloc_printf("%s", text);
	struct addrinfo *found = NULL;
	const enum exit_status status = resolve(copy, &found);
	int ret;

	if (status || !found)
		return status;
	ret = listen_at(found, fd, address);
	freeaddrinfo(found);
	return ret ? fail_errno(ret, "cannot listen on %s", text) : EXIT_OK;
}
