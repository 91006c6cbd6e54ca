/* SPDX-License-Identifier: GPL-2.0 */
/* Putting units into a container that can be played as it arrives. */
#ifndef STEADY_SERVE_MUXER_H
#define STEADY_SERVE_MUXER_H

#include "src/steady-serve/body_writer.h"

struct muxer;

/* For the writer's selection. NULL, with a reason, if the format cannot hold its tracks. */
struct muxer *muxer_new(struct body_writer *writer, enum query_format format,
			struct error_text *why);

/* Takes NULL too. */
void muxer_free(struct muxer *muxer);

const char *muxer_type(const struct muxer *muxer);

/* Each returns false if the writer has ended. */
bool muxer_begin(struct muxer *muxer);
/* Room for the bytes of the next unit, or NULL. */
uint8_t *muxer_room(struct muxer *muxer, const struct steady_unit *unit);
bool muxer_write(struct muxer *muxer, const struct steady_unit *unit);
bool muxer_end(struct muxer *muxer);

#endif
