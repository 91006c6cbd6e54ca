/* SPDX-License-Identifier: GPL-2.0 */
/* One request of a client. */
#ifndef STEADY_SERVE_REQUEST_H
#define STEADY_SERVE_REQUEST_H

#include "shared/http/http.h"
#include "shared/util/alloc.h"
#include "src/steady-serve/playback.h"

/* How long a client may take nothing of a response's headers, of a page or of a last chunk. */
#define SILENCE_NS (10 * NSEC_PER_SEC)

struct request {
	struct MHD_Connection *connection;
	const char *method, *version;
	/* As it came, with its query. */
	char *target;
	/* Decoded, and without its leading slash. */
	const char *path;
	/* Its URL has an escaped NUL, which decoding would end a word at. */
	bool has_nul;
	struct client client;
	struct query query;
	/* A GET of a file, or a PUT, once it has begun. */
	struct delivery *delivery;
	struct recording *recording;
	/* Header values that have been joined. */
	struct words joined;
};

/* Fills in the client. */
void request_identify(struct request *request);
bool request_is_local(const struct request *request);
/* Whether the client has connected to a loopback address. */
bool request_is_on_loopback(const struct request *request);

int request_socket(const struct request *request);

/* All lines of a header as one list, or NULL. It lasts as long as the request. */
const char *request_header(struct request *request, const char *name);

bool request_parse_query(struct request *request, struct error_text *why);

#endif
