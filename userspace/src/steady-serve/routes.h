/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SERVE_ROUTES_H
#define STEADY_SERVE_ROUTES_H

#include "shared/util/report.h"

/* Serves on @listener, with a thread for each connection. */
enum exit_status http_start(int listener);

/* Ends all requests, and returns when they have let go of everything. */
void http_stop(void);

#endif
