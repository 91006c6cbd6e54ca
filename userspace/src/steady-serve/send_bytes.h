/* SPDX-License-Identifier: GPL-2.0 */
/* Sending a file as it is. Each returns false if the wire has ended. */
#ifndef STEADY_SERVE_SEND_BYTES_H
#define STEADY_SERVE_SEND_BYTES_H

#include "shared/http/range.h"
#include "src/steady-serve/wire.h"

/* That of a layered title is of the file that it was made of. */
bool send_range(struct wire *wire, struct range range);

/* All of a recording, until it stops growing. */
bool send_recording(struct wire *wire);

#endif
