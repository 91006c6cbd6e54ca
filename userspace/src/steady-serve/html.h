/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SERVE_HTML_H
#define STEADY_SERVE_HTML_H

#include <stdio.h>

#include "shared/util/object.h"

/* The whole page, with a player for @playing unless that is NULL. */
void html_page(FILE *out, struct json_object *status, const char *playing);

/* The part of it that changes. */
void html_live(FILE *out, struct json_object *status);

#endif
