/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SERVE_HTML_H
#define STEADY_SERVE_HTML_H

#include <stdio.h>

#include "shared/util/object.h"

/* A table of the rows that the status has under @key. */
struct html_section {
	const char *key, *heading, *columns;
	/* What stands in for an empty table; NULL to leave the section out. */
	const char *none;
	void (*put_row)(FILE *out, struct json_object *row);
};

void html_cell(FILE *out, const char *text);
void html_count(FILE *out, int64_t count);

/* The whole page, with a player for @playing unless that is NULL. */
void html_page(FILE *out, struct json_object *status, const char *playing);

/* The part of it that changes. */
void html_live(FILE *out, struct json_object *status);

#endif
