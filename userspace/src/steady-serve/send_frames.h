/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SERVE_SEND_FRAMES_H
#define STEADY_SERVE_SEND_FRAMES_H

#include "src/steady-serve/muxer.h"

/* Sends the units of the writer's selection. False if the writer has ended. */
bool send_frames(struct body_writer *writer, struct muxer *muxer);

#endif
