/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_METRICS_TEXT_H
#define STEADY_STEADYCTL_METRICS_TEXT_H

#include <stdio.h>

#include "shared/util/object.h"

/* These write the inventory's rows in Prometheus' text format. */
void metrics_write_machine(FILE *out, struct json_object *disks);
void metrics_write_disks(FILE *out, struct json_object *disks);
/* @streams are those of legs_join(). */
void metrics_write_streams(FILE *out, struct json_object *streams, struct json_object *legs);

#endif
