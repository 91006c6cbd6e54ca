/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_RECLAIM_H
#define STEADY_VFS_RECLAIM_H

void steady_reclaim_init(void);
void steady_reclaim_exit(void);

#endif
