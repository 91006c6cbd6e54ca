/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_ROTA_H
#define STEADY_MODEL_ROTA_H

#include "books.h"

/* Picks the members that have a turn in the cycle that begins. */
void steady_rota_pick(struct steady_books *books);

#endif
