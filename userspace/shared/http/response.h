/* SPDX-License-Identifier: GPL-2.0 */
/* Making and queueing responses. What a user wrote is escaped in headers and in text. */
#ifndef STEADY_HTTP_RESPONSE_H
#define STEADY_HTTP_RESPONSE_H

#include <microhttpd.h>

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

#endif
