/* SPDX-License-Identifier: GPL-2.0 */
/* One request of a client. */
#ifndef STEADY_SERVE_EXCHANGE_H
#define STEADY_SERVE_EXCHANGE_H

#include "shared/http/response.h"
#include "shared/util/alloc.h"
#include "src/steady-serve/playback.h"

struct exchange {
	struct MHD_Connection *connection;
	const char *method, *version;
	/* As it came, with its query. */
	char *target;
	/* Decoded, and without its leading slash. */
	const char *path;
	/* Its URL has an escaped NUL, which decoding would end a word at. */
	bool has_nul;
	struct client client;
	struct wish wish;
	/* A GET of a file, or a PUT, once it has begun. */
	struct delivery *delivery;
	struct recording *recording;
	/* Header values that have been joined. */
	struct words joined;
};

/* Fills in the client. */
void exchange_identify(struct exchange *exchange);
bool exchange_is_local(const struct exchange *exchange);
/* Whether the client has connected to a loopback address. */
bool exchange_is_on_loopback(const struct exchange *exchange);

int exchange_socket(const struct exchange *exchange);

/* All lines of a header as one list, or NULL. It lasts as long as the exchange. */
const char *exchange_header(struct exchange *exchange, const char *name);

bool exchange_parse_query(struct exchange *exchange, struct error_text *why);

/* How long the connection may be silent; 0 for ever. */
void exchange_set_timeout(const struct exchange *exchange, int64_t ns);

#endif
