/* SPDX-License-Identifier: GPL-2.0 */
/* GET and HEAD of a file. */
#ifndef STEADY_SERVE_DELIVERY_H
#define STEADY_SERVE_DELIVERY_H

#include "src/steady-serve/request.h"

enum MHD_Result delivery_begin(struct request *request);

/* Takes NULL too. */
void delivery_end(struct delivery *delivery);

#endif
