/* SPDX-License-Identifier: GPL-2.0 */
/* What is logged about streams, and how often. */
#ifndef STEADY_FOLLOW_LOGGING_H
#define STEADY_FOLLOW_LOGGING_H

#include "shared/util/object.h"
#include "shared/follow/lookup.h"

/* So many lines of each kind in a window; the rest are counted. */
#define JOURNAL_BURST 20
#define JOURNAL_WINDOW_S 10
/* The history keeps more, and so does the log of the kinds that each stream may have one of. */
#define JOURNAL_STREAMS_BURST 2000
#define JOURNAL_HISTORY_BURST 500

enum topic {
	TOPIC_REFUSAL,
	TOPIC_MISS,
	TOPIC_REVOCATION,
	/* A file or a process that cannot be followed, or a disk that is away. */
	TOPIC_OBSTACLE,
	/* An enabled disk that guarantees nothing. */
	TOPIC_FAILURE,
	TOPIC_END,
	/* A stream that outlasts the listener. */
	TOPIC_RUNNING,
	/* Files that matched a rule and got no stream. */
	TOPIC_UNSERVED,
	/* Something else that may explain a stall. */
	TOPIC_NOTE,
	TOPICS
};

/* What a line is about. Any of the texts may be NULL. */
struct subject {
	const char *file;
	const char *comm;
	pid_t pid;
	const char *disk;
	const char *rule;
};

/*
 * For steadyd. From now on lines are kept in the history too. They go to the journal, with
 * fields, if that is where standard error leads.
 */
void journal_connect(void);

/* Returns whether the next line may be written, and counts it if not. */
bool journal_admits(enum topic topic);

/* For a line that was admitted. */
__attribute__((format(printf, 3, 4))) void
journal_write(enum topic topic, const struct subject *subject, const char *format, ...);

/* The same, with @details for the history and the journal's fields. It takes them over. */
__attribute__((format(printf, 4, 5))) void journal_record(enum topic topic,
							  const struct subject *subject,
							  struct json_object *details,
							  const char *format, ...);

struct timer;

/* As timer_set_by(), but harmless once the loop has ended, when there is still much to tell. */
void journal_remind(struct timer *timer, int64_t at_ns);

/* For the program's end: tells all counts at once, and closes the history. */
void journal_flush(void);

/* Tells what history_unserved() has counted. */
void unserved_flush(void);

/* The module's refusals, misses, revocations and ends of streams, as lines of the journal. */

struct events_interest {
	/* Only these streams; NULL for all, and for refusals too. */
	const struct stream_ids *streams;
	/* May be NULL. */
	void (*on_revocation)(void);
};

/* The listener holds the module. Listening again is harmless. Returns 0 or -errno. */
int events_listen(struct events_interest interest);
/* Tells what is still waiting first. */
void events_stop(void);

/* The name of the whole disk. It lasts until the next call. */
const char *events_name_disk(dev_t number);

/* Tells of a refusal that this program got, in place of the module's word of it. */
void events_tell_refusal(struct subject subject, struct file_id id,
			 const struct steady_reserve *request, const char *consequence);

#endif
