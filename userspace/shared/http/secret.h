/* SPDX-License-Identifier: GPL-2.0 */
/* A token or a shared key, from a file that has only that. */
#ifndef STEADY_HTTP_SECRET_H
#define STEADY_HTTP_SECRET_H

#include <stdbool.h>

#include "shared/util/report.h"

#define SECRET_MAX 256

struct secret {
	char text[SECRET_MAX + 1];
};

enum exit_status secret_load(const char *path, struct secret *secret);

/* It takes as long whatever is right of the @guess. */
bool secret_is(const struct secret *secret, const char *guess);

#endif
