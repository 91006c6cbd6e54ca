/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The names that the server answers to. A web page can point its own name at this machine, and
 * its browser then lets it read the answers (DNS rebinding). Only the request's host shows that.
 */
#ifndef STEADY_SERVE_HOSTS_H
#define STEADY_SERVE_HOSTS_H

#include "src/steady-serve/request.h"

/* Takes the names from the options. */
enum exit_status hosts_init(void);
/* One more, before threads run. False for NULL, and for what is no HOST[:PORT]. */
bool hosts_add(const char *text);

/* The host that a request names, if that is not this server; or NULL. The caller frees it. */
char *hosts_find_foreign(struct request *request);

/* Answers 421, and uses @host up. */
enum MHD_Result hosts_refuse(const struct request *request, char *host);

#endif
