/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SERVE_STATUS_H
#define STEADY_SERVE_STATUS_H

#include "shared/util/object.h"

/* The playbacks, the recordings and the disks that use steady, as of now. */
struct json_object *status_take(bool names_clients);

#endif
