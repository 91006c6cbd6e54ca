/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of HTTP that the ports for clients and for peers are built from. */
#ifndef STEADY_HTTP_HTTP_H
#define STEADY_HTTP_HTTP_H

#include <microhttpd.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

#include "shared/util/report.h"

#define ADDRESS_SIZE 64

/* Listens on HOST:PORT, [HOST]:PORT or PORT, and writes down the address that it got. */
enum exit_status listener_open(const char *text, int *fd, char address[ADDRESS_SIZE]);

#define HEADER_TIMEOUT_S 10

/* For MHD_OPTION_NOTIFY_CONNECTION. */
void timeouts_notify(void *nothing, struct MHD_Connection *connection, void **context,
		     enum MHD_ConnectionNotificationCode code);

/* Whether the connection is waiting for a request, from now on. */
void timeouts_expect_headers(struct MHD_Connection *connection, bool is_waiting);

/* How long the connection may pass no data, from now on; 0 for ever. */
void timeouts_limit_silence(struct MHD_Connection *connection, int64_t ns);

void timeouts_tick(void);

/* A request for more is answered with the whole. */
#define RANGES_MAX 16

struct range {
	uint64_t start, end;
};

struct ranges {
	struct range items[RANGES_MAX];
	size_t count;
};

enum range_verdict {
	RANGE_IGNORED,
	RANGE_UNSATISFIABLE,
	RANGE_SATISFIABLE
};

/* Each range is cut to @size and not empty. Those that touch are joined. */
enum range_verdict range_parse(const char *text, uint64_t size, struct ranges *ranges);

struct validators {
	/* With its quotes; empty if there is none. */
	char tag[96];
	char date[32];
	time_t modified;
};

/* The values of a request's headers, or NULL. */
struct conditions {
	const char *if_match, *if_unmodified_since, *if_none_match, *if_modified_since, *if_range;
};

struct validators validators_of(const struct stat *status);

/* For a GET or HEAD: 304, 412, or 0 to go on. */
unsigned int conditions_judge(const struct conditions *conditions,
			      const struct validators *validators);

bool conditions_allow_range(const struct conditions *conditions,
			    const struct validators *validators);

__attribute__((format(printf, 3, 4))) void response_add(struct MHD_Response *response,
							const char *name, const char *format, ...);

/* A line of plain text, which is escaped. */
__attribute__((format(printf, 1, 2))) struct MHD_Response *response_of_text(const char *format,
									    ...);

/* Each queues a response and lets go of it. The first takes NULL too. */
enum MHD_Result respond(struct MHD_Connection *connection, unsigned int status,
			struct MHD_Response *response);
/* 503, with the time after which to try again. */
enum MHD_Result respond_unavailable(struct MHD_Connection *connection, const char *cause);
/* For a failure to open or make @path. */
enum MHD_Result respond_errno(struct MHD_Connection *connection, const char *path, int error);

#define SECRET_MAX 256

/* A token or a shared key, from a file that has only that. */
struct secret {
	char text[SECRET_MAX + 1];
};

enum exit_status secret_load(const char *path, struct secret *secret);

/* It takes as long whatever is right of the @guess. */
bool secret_is(const struct secret *secret, const char *guess);

#endif
