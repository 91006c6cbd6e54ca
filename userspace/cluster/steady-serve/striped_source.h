/* SPDX-License-Identifier: GPL-2.0 */
/* Striped titles as a source of the server. */
#ifndef STEADY_SERVE_STRIPED_SOURCE_H
#define STEADY_SERVE_STRIPED_SOURCE_H

#include "src/steady-serve/title_source.h"

extern const struct title_source striped_source;

#endif
