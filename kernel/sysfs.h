/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SYSFS_H
#define STEADY_SYSFS_H

#include "compat/compat.h"

extern struct elv_fs_entry steady_attributes[];

#endif
