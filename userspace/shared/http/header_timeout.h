/* SPDX-License-Identifier: GPL-2.0 */
/* Ends connections that take too long over a request's headers. */
#ifndef STEADY_HTTP_HEADER_TIMEOUT_H
#define STEADY_HTTP_HEADER_TIMEOUT_H

#include <microhttpd.h>
#include <stdbool.h>

#define HEADER_TIMEOUT_S 10

/* For MHD_OPTION_NOTIFY_CONNECTION. */
void header_timeout_notify(void *nothing, struct MHD_Connection *connection, void **context,
			   enum MHD_ConnectionNotificationCode code);

/* Whether the connection is waiting for a request, from now on. */
void header_timeout_expect(struct MHD_Connection *connection, bool is_waiting);

void header_timeout_tick(void);

#endif
