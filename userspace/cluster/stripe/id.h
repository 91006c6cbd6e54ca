/* SPDX-License-Identifier: GPL-2.0 */
/* The random name of a title, a depot, a claim or a node's life. */
#ifndef STEADY_STRIPE_ID_H
#define STEADY_STRIPE_ID_H

#include <stdbool.h>
#include <string.h>

#define ID_DIGITS 24

struct id {
	char text[ID_DIGITS + 1];
};

struct id id_new(void);

/* Takes NULL too. */
bool id_parse(const char *text, struct id *id);

static inline bool id_equals(const struct id *one, const struct id *other)
{
	return !strcmp(one->text, other->text);
}

#endif
