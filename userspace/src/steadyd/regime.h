/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_REGIME_H
#define STEADY_STEADYD_REGIME_H

/* The rules in force, kept in step with their files and with the mounts. */

void regime_start(void);
/* Rules with a mistake leave the old ones in force. */
void regime_reload(void);
/* Every stream goes on. */
void regime_stop(void);

#endif
