/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of `steadyctl why`: what it is asked about, what it finds, and how it says that. */
#ifndef STEADY_STEADYCTL_WHY_PARTS_H
#define STEADY_STEADYCTL_WHY_PARTS_H

#include "shared/follow/history_file.h"
#include "shared/util/alloc.h"
#include "shared/util/text.h"
#include "src/steadyctl/steadyctl.h"

/* The file or directory that is asked about. Its texts are any bytes, unless they are escaped. */
struct topic_file {
	char *path;
	/* It may have been deleted since. */
	bool exists;
	bool is_directory;
	struct stat status;
	/* Each of its paths, through other mounts and pools; and the same, escaped. */
	struct words names, escaped_names;
	/* Empty unless it exists. */
	struct diagnosis diagnosis;
};

/* Free @file even if this fails. */
enum exit_status topic_file_find(struct topic_file *file, const char *path);
void topic_file_free(struct topic_file *file);

enum relevance {
	RELEVANCE_NONE,
	/* It is about a segment that is numbered like the file, and so perhaps of its series. */
	RELEVANCE_SIBLING,
	/* It counts files without naming them all, and the file may be among them. */
	RELEVANCE_PERHAPS,
	RELEVANCE_SURE,
};

/* Of a record of the history, or a row of the inventory. */
enum relevance topic_file_judge(const struct topic_file *file, struct json_object *record);

struct inquiry {
	/* NULL for all. */
	const struct topic_file *file;
	/* Seconds since 1970. */
	int64_t since, until;

	/* The records that bear on it, from the oldest on. A stream that runs now is "current". */
	struct json_object *events;
	/* Why the history could not be read: 0 or -errno. */
	int error;
	struct history_flaws flaws;
	/* These are times, or 0: the oldest record, and the file's last one before @since. */
	int64_t first_kept, last_before;
	/* The last time within the period at which steadyd was away. */
	int64_t away_from, away_until;

	/* Objects with a cause, a text and a fix. */
	struct json_object *answers;
};

void inquiry_gather(struct inquiry *inquiry);

/* Each adds answers: from the events, and from how things stand now. */
void inquiry_explain_past(struct inquiry *inquiry);
void inquiry_explain_present(struct inquiry *inquiry);

/* What goes into @format has to be escaped. @fix is a command for a shell, or NULL. */
__attribute__((format(printf, 4, 5))) void inquiry_answer(struct inquiry *inquiry,
							  const char *cause, const char *fix,
							  const char *format, ...);

void inquiry_print_text(const struct inquiry *inquiry, bool lists_all);
void inquiry_print_json(const struct inquiry *inquiry);

bool event_is(struct json_object *event, const char *kind);
/* Whether it has the figures of a stream; and whether they are of one to which nothing happened. */
bool event_is_stream(struct json_object *event);
bool event_is_clean_stream(struct json_object *event);

bool differ_only_in_numbers(const char *one, const char *other);

struct moment {
	char text[32];
};

/* In local time. */
struct moment moment_of(int64_t unix_time);
struct quoted escaped(const char *text);

#endif
