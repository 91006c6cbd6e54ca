// SPDX-License-Identifier: GPL-2.0
/*
 * The names that the server answers to. A web page can point its own name at this machine, and
 * its browser then lets it read the answers (DNS rebinding). Only the request's host shows that.
 */
#include <arpa/inet.h>
#include <string.h>
#include <unistd.h>

#include "shared/util/text.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/options.h"

#define DIGITS "0123456789"
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ" DIGITS "-._"
#define ADVICE "if that name is this server's, start it with --host NAME"

struct host {
	char name[NAME_MAX + 1];
};

static struct host *names;
static size_t nr_names;

/* Drops the port, and the dot that may end a name. Returns false if it is no HOST[:PORT]. */
static bool parse(const char *text, struct host *host)
{
	size_t length = *text == '[' ? strcspn(text, "]") + 1 : strspn(text, NAME_LETTERS);
	const char *rest;

	if (!length || length > strlen(text) || length > NAME_MAX)
		return false;
	rest = text + length;
	if (*rest == ':')
		rest += 1 + strspn(rest + 1, DIGITS);
	length -= text[length - 1] == '.';
	memcpy(host->name, text, length);
	host->name[length] = '\0';
	return !*rest;
}

bool hosts_add(const char *text)
{
	struct host host;

	if (!text || !parse(text, &host))
		return false;
	*ARRAY_APPEND(names, nr_names) = host;
	return true;
}

enum exit_status hosts_init(void)
{
	char own[HOST_NAME_MAX + 1] = "";

	gethostname(own, sizeof(own) - 1);
	hosts_add(own);
	hosts_add("localhost");
	if (strchr(options.listen, ':'))
		hosts_add(options.listen);

	for (size_t i = 0; i < options.hosts.count; i++)
		if (!hosts_add(options.hosts.items[i]))
			return fail(EXIT_USAGE,
				    "--host takes one name, such as media.example.org, not '%s'",
				    options.hosts.items[i]);
	return EXIT_OK;
}

/* An address is not looked up, so nobody can point it anywhere. */
static bool is_address(struct host host)
{
	struct in6_addr address;

	if (*host.name != '[')
		return inet_pton(AF_INET, host.name, &address) > 0;
	host.name[strcspn(host.name, "%]")] = '\0';
	return inet_pton(AF_INET6, host.name + 1, &address) > 0;
}

static bool is_own(const char *text)
{
	struct host host;

	if (!parse(text, &host))
		return false;
	for (size_t i = 0; i < nr_names; i++)
		if (!strcasecmp(host.name, names[i].name))
			return true;
	/* RFC 6761 keeps these out of the DNS. */
	return text_ends_with(host.name, ".localhost") || is_address(host);
}

/* Every browser names a host, so a request without one is no page's. */
char *hosts_find_foreign(struct request *request)
{
	const char *header = request_header(request, MHD_HTTP_HEADER_HOST);
	const char *scheme_end = *request->target == '/' ? NULL : strstr(request->target, "://");
	char *host;

	/* The server cannot know by what names a network knows it, unless it is told. */
	if (!options.hosts.count && !request_is_on_loopback(request))
		return NULL;
	if (header && *header && !is_own(header))
		return alloc_printf("%s", header);
	if (!scheme_end)
		return NULL;

	host = alloc_printf("%.*s", (int)strcspn(scheme_end + 3, "/?"), scheme_end + 3);
	if (!is_own(host))
		return host;
	free(host);
	return NULL;
}

/* The log has only the first, so that a page cannot fill it. */
enum MHD_Result hosts_refuse(const struct request *request, char *host)
{
	static atomic_flag has_told = ATOMIC_FLAG_INIT;
	struct MHD_Response *response = response_of_text("this is not %.255s; " ADVICE, host);

	if (!atomic_flag_test_and_set(&has_told))
		report("refused a request for the host %.255s; " ADVICE, host);
	free(host);
	return respond(request->connection, MHD_HTTP_MISDIRECTED_REQUEST, response);
}
