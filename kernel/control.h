/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CONTROL_H
#define STEADY_CONTROL_H

#include <linux/miscdevice.h>

extern struct miscdevice steady_control;

#endif
