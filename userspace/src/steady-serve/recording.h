/* SPDX-License-Identifier: GPL-2.0 */
/* PUT of a new file, at a declared rate. */
#ifndef STEADY_SERVE_RECORDING_H
#define STEADY_SERVE_RECORDING_H

#include "src/steady-serve/request.h"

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

#endif
