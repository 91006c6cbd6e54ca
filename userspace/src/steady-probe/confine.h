/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROBE_CONFINE_H
#define STEADY_PROBE_CONFINE_H

/* From here on, the process can read its input, write its output and little else. May be -errno. */
int confine(void);

#endif
