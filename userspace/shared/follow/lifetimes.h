/* SPDX-License-Identifier: GPL-2.0 */
/* What is remembered of each stream from its beginning, for the line that tells of its end. */
#ifndef STEADY_FOLLOW_LIFETIMES_H
#define STEADY_FOLLOW_LIFETIMES_H

#include "shared/util/object.h"
#include "shared/follow/logging.h"

/* With @is_for_all, it takes up the streams that already run, and tells of uneventful ends too. */
void lifetimes_start(bool is_for_all);
/* Tells how the streams stand whose ends will not be heard, and forgets them. */
void lifetimes_stop(void (*take_last_events)(void));

bool lifetimes_has(uint64_t id);
void lifetimes_begin(const struct steady_event *event);
void lifetimes_end(const struct steady_event *event);

/* Events may have been lost, so the module's list is compared with what is remembered. */
void lifetimes_recover(void);

/* What an event of any kind is about. It lasts until the next call. */
struct subject lifetimes_subject(const struct steady_event *event);
/* A new object with the stream and the file of the event, as the history names them. */
struct json_object *lifetimes_details(const struct steady_event *event);

/* The figures in the record of an end, or in a row of the inventory. The caller frees the text. */
char *lifetimes_describe(struct json_object *stream);

#endif
