/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_METRICS_TEXT_H
#define STEADY_STEADYCTL_METRICS_TEXT_H

#include <stdio.h>

#include "shared/util/object.h"

/* Writes the inventory's rows in Prometheus' text format. */
void metrics_write(FILE *out, struct json_object *disks, struct json_object *legs);

#endif
