/* SPDX-License-Identifier: GPL-2.0 */
/* The history as it is stored: one JSON object to a line. steady-formats(5) describes it. */
#ifndef STEADY_FOLLOW_HISTORY_FILE_H
#define STEADY_FOLLOW_HISTORY_FILE_H

#include "shared/util/object.h"
#include "shared/util/util.h"

#define HISTORY_VERSION 1
#define HISTORY_SUBDIRECTORY "history"
/* A file of this size becomes the previous one, and the one before that is dropped. */
#define HISTORY_FILE_BYTES (8 * MIB)

/* Makes this program the one that keeps the history. No other stores anything. */
void history_file_open(void);
bool history_file_is_open(void);
/* Waits until all is written. */
void history_file_close(void);

/* Whether any program has the history open. Anyone may ask. */
bool history_file_has_keeper(void);

/* A new record of this moment. */
struct json_object *history_file_record(const char *event);
/* Takes @record over. It never waits for the disk. */
void history_file_append(struct json_object *record);

/* Lines that were passed over. */
struct history_flaws {
	size_t damaged;
	size_t too_new;
};

/* Shows @take each record, from the oldest on. Its texts are escaped. Returns 0 or -errno. */
int history_file_read(void (*take)(struct json_object *record, void *context), void *context,
		      struct history_flaws *flaws);

#endif
