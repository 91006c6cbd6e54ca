/* SPDX-License-Identifier: GPL-2.0 */
/* One request, and the ways of answering it. */
#ifndef STEADY_SERVE_EXCHANGE_H
#define STEADY_SERVE_EXCHANGE_H

#include <microhttpd.h>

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

__attribute__((format(printf, 3, 4))) void response_add(struct MHD_Response *response,
							const char *name, const char *format, ...);

/* A line of plain text, which is escaped. */
__attribute__((format(printf, 1, 2))) struct MHD_Response *response_of_text(const char *format,
									    ...);

/* Each queues a response and lets go of it. The first takes NULL too. */
enum MHD_Result exchange_answer(const struct exchange *exchange, unsigned int status,
				struct MHD_Response *response);
/* 503, with the time after which to try again. */
enum MHD_Result exchange_put_off(const struct exchange *exchange, const char *cause);
/* For a failure to open or make @path. */
enum MHD_Result exchange_answer_errno(const struct exchange *exchange, const char *path, int error);

#endif
