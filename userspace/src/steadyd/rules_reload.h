/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_RULES_RELOAD_H
#define STEADY_STEADYD_RULES_RELOAD_H

/* The rules in force, kept in step with their files and with the mounts. */

void rules_start(void);
/* Rules with a mistake leave the old ones in force. */
void rules_reload(void);
/* Every stream goes on. */
void rules_stop(void);

#endif
