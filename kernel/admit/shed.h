/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_SHED_H
#define STEADY_ADMIT_SHED_H

struct work_struct;

/* Reviews how slow a disk is, and sheds the streams that it cannot carry. */
void steady_shed_work(struct work_struct *work);

#endif
