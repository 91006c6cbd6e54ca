/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SERVE_SEND_FRAMES_H
#define STEADY_SERVE_SEND_FRAMES_H

#include "src/steady-serve/muxer.h"

/* Sends the units of the wire's course. False if the wire has ended. */
bool send_frames(struct wire *wire, struct muxer *muxer);

#endif
