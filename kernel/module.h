/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODULE_H
#define STEADY_MODULE_H

#include "compat/compat.h"

extern struct elevator_type steady_elevator;

#endif
