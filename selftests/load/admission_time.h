/* SPDX-License-Identifier: GPL-2.0 */
/* How long admission takes to answer, while all streams run. */
#ifndef LOAD_ADMISSION_TIME_H
#define LOAD_ADMISSION_TIME_H

#include <json-c/json.h>

#include "players.h"

/* Asks for @player's film at ever higher rates, and gives each reservation back at once. */
struct json_object *time_admissions(const struct load_player *player);

#endif
