/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_TOP_SCREEN_H
#define STEADY_STEADYCTL_TOP_SCREEN_H

#include "src/steadyctl/top_frame.h"

/* Takes the terminal over. Fails if the standard output is none that can be drawn on. */
bool screen_open(void);
void screen_close(void);

/* Shows @sample and obeys keys until the clock is at @until_ns. Returns whether to go on. */
bool screen_show(const struct sample *sample, struct view *view, int64_t until_ns);

#endif
