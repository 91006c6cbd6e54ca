/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_OPTIONS_H
#define LOAD_OPTIONS_H

#include "plan.h"

/* Exits on an error. */
void parse_plan(struct plan *plan, int argc, char **argv);

#endif
