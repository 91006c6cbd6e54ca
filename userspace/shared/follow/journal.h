/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_JOURNAL_H
#define STEADY_FOLLOW_JOURNAL_H

#include <stdbool.h>
#include <sys/types.h>

/* So many lines of each kind in a window; the rest are counted. */
#define JOURNAL_BURST 20
#define JOURNAL_WINDOW_S 10

enum topic {
	TOPIC_REFUSAL,
	TOPIC_MISS,
	TOPIC_REVOCATION,
	/* A file or a process that cannot be followed. */
	TOPIC_OBSTACLE,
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

/* Sends lines to the journal, with fields, if that is where standard error leads. */
void journal_connect(void);

/* Returns whether the next line may be written, and counts it if not. */
bool journal_admits(enum topic topic);

/* For a line that was admitted. */
__attribute__((format(printf, 3, 4))) void
journal_write(enum topic topic, const struct subject *subject, const char *format, ...);

/* Tells the counts of what was left out, without waiting for their windows to end. */
void journal_flush(void);

#endif
