/* SPDX-License-Identifier: GPL-2.0 */
/* The secret that allows recording. */
#ifndef STEADY_SERVE_TOKEN_H
#define STEADY_SERVE_TOKEN_H

#include <stdbool.h>

#include "shared/util/report.h"

enum exit_status token_load(const char *path);

/* For the value of an Authorization header, or NULL. */
bool token_allows(const char *authorization);

#endif
