/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_SANDBOX_H
#define STEADY_FOLLOW_SANDBOX_H

#include <sys/types.h>

/* Opens steady-probe, which lies beside this program or in ../libexec/steady. May be -errno. */
int sandbox_open_probe(void);

/*
 * Starts @program with no privileges, limits on time and memory, and nothing open but
 * @input and @output. Returns its pid, or -errno.
 */
pid_t sandbox_start(int program, int input, int output);

#endif
