/* SPDX-License-Identifier: GPL-2.0 */
/* The server's routes, and what answers each. */
#ifndef STEADY_SERVE_HANDLERS_H
#define STEADY_SERVE_HANDLERS_H

#include "shared/util/report.h"
#include "src/steady-serve/request.h"

/* Serves on @listener, with a thread for each connection. */
enum exit_status http_start(int listener);

/* Ends all requests, and returns when they have let go of everything. */
void http_stop(void);

/* Takes the names from the options. */
enum exit_status hosts_init(void);
/* One more, before threads run. False for NULL, and for what is no HOST[:PORT]. */
bool hosts_add(const char *text);

/* The host that a request names, if that is not this server; or NULL. The caller frees it. */
char *hosts_find_foreign(struct request *request);

/* Answers 421, and uses @host up. */
enum MHD_Result hosts_refuse(const struct request *request, char *host);

enum MHD_Result delivery_begin(struct request *request);

/* Takes NULL too. */
void delivery_end(struct delivery *delivery);

/* Reads the secret that allows recording. */
enum exit_status recording_load_token(const char *path);

/* Answers at once, unless it sets the request's recording. */
enum MHD_Result recording_begin(struct request *request);

/* Takes more of the request's body; none ends it. */
enum MHD_Result recording_take(struct request *request, const char *data, size_t size);

/* Keeps what has come, however the request ended. Takes NULL too. */
void recording_end(struct recording *recording);

/* The rate of the recording that is going into this file, or 0. */
uint64_t recording_rate(const struct stat *status);

void recording_describe(struct json_object *array, bool names_clients);

bool page_has(const char *path);
enum MHD_Result page_answer(struct request *request);

#endif
