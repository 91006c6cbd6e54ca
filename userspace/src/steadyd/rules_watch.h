/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_RULES_WATCH_H
#define STEADY_STEADYD_RULES_WATCH_H

/*
 * Calls @on_edit once the rules at @path, or in their directory, have changed and been left
 * alone for a moment. Neither needs to exist. @path must last.
 */
void rules_watch(const char *path, void (*on_edit)(void));

#endif
