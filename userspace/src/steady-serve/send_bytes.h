/* SPDX-License-Identifier: GPL-2.0 */
/* Sending a file as it is. Each returns false if the writer has ended. */
#ifndef STEADY_SERVE_SEND_BYTES_H
#define STEADY_SERVE_SEND_BYTES_H

#include "shared/http/range.h"
#include "src/steady-serve/body_writer.h"

/* That of a layered title is of the file that it was made of. */
bool send_range(struct body_writer *writer, struct range range);

/* All of a recording, until it stops growing. */
bool send_recording(struct body_writer *writer);

#endif
