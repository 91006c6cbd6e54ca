/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIG_MEMORY_H
#define RIG_MEMORY_H

#include <stdint.h>

/* Takes @bytes that cannot be reclaimed, as quickly as it can, and keeps them. */
void take_memory(int64_t bytes);

int64_t available_bytes(void);

#endif
