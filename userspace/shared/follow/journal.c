// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The place of the call in this file would tell nobody anything. */
#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "shared/util/clock.h"
#include "shared/util/scoped.h"
#include "shared/util/text.h"
#include "shared/follow/disk_alias.h"
#include "shared/follow/history.h"
#include "shared/follow/history_file.h"
#include "shared/follow/timer.h"

#define MESSAGE_SIZE (2 * PATH_MAX + 1024)

static const struct kind {
	const char *name;
	const char *plural;
	int priority;
	unsigned int burst;
} kinds[TOPICS] = {
	[TOPIC_REFUSAL] = { "refusal", "refusals", LOG_WARNING, JOURNAL_BURST },
	[TOPIC_MISS] = { "miss", "misses", LOG_WARNING, JOURNAL_BURST },
	[TOPIC_REVOCATION] = { "revocation", "revocations", LOG_WARNING, JOURNAL_BURST },
	[TOPIC_OBSTACLE] = { "obstacle", "obstacles", LOG_WARNING, JOURNAL_BURST },
	[TOPIC_FAILURE] = { "failure", "failures", LOG_ERR, JOURNAL_BURST },
	[TOPIC_END] = { "end", "ends", LOG_INFO, JOURNAL_STREAMS_BURST },
	[TOPIC_RUNNING] = { "running", "running streams", LOG_INFO, JOURNAL_STREAMS_BURST },
	[TOPIC_UNSERVED] = { "unserved", "counts of files", LOG_INFO, JOURNAL_BURST },
	[TOPIC_NOTE] = { "note", "notes", LOG_NOTICE, JOURNAL_HISTORY_BURST },
};

static struct window {
	int64_t ends_ns;
	unsigned long offered;
	/* Lines that the log has left out, and those of them that the history has too. */
	unsigned long suppressed, dropped;
	/* The line that was just admitted is for the history alone. */
	bool is_muted;
} windows[TOPICS];

static bool is_connected;

void journal_connect(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char own[48];

	history_file_open();
	if (!stream || fstat(STDERR_FILENO, &status))
		return;
	snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	/* sd_journal_sendv() succeeds when there is no socket. */
	is_connected = !strcmp(stream, own) && !access("/run/systemd/journal/socket", F_OK);
}

static void add_field(struct words *fields, const char *key, const char *value)
{
	char escaped[TEXT_ESCAPED_SIZE(MESSAGE_SIZE)];

	if (!value)
		return;
	text_escape(escaped, sizeof(escaped), value);
	words_add(fields, alloc_printf("%s=%s", key, escaped));
}

static void add_numbers(struct words *fields, struct json_object *details)
{
	json_object_object_foreach(details, key, value) {
		char *field;

		if (!json_object_is_type(value, json_type_int) &&
		    !json_object_is_type(value, json_type_boolean))
			continue;
		field = alloc_printf("STEADY_%s=%ju", key,
				     (uintmax_t)json_object_get_uint64(value));
		for (char *at = field; *at; at++)
			*at = (char)toupper(*at);
		words_add(fields, field);
	}
}

/* A line, before it is put into the form of the log or of the history. */
struct entry {
	enum topic topic;
	const struct subject *subject;
	/* Of the subject's disk, or NULL. */
	const char *alias;
	/* May be NULL. */
	struct json_object *details;
	const char *text;
};

static int send_fields(const struct entry *entry, const char *message)
{
	const struct subject *subject = entry->subject;
	struct words fields = { 0 };
	struct iovec *vector;
	int ret;

	add_field(&fields, "MESSAGE", message);
	words_add(&fields, alloc_printf("PRIORITY=%d", kinds[entry->topic].priority));
	add_field(&fields, "SYSLOG_IDENTIFIER", program_invocation_short_name);
	add_field(&fields, "STEADY_EVENT", kinds[entry->topic].name);
	add_field(&fields, "STEADY_FILE", subject->file);
	add_field(&fields, "STEADY_COMM", subject->comm);
	add_field(&fields, "STEADY_DISK", subject->disk);
	add_field(&fields, "STEADY_DISK_ALIAS", entry->alias);
	add_field(&fields, "STEADY_RULE", subject->rule);
	if (subject->pid)
		words_add(&fields, alloc_printf("STEADY_PID=%d", subject->pid));
	if (entry->details)
		add_numbers(&fields, entry->details);

	vector = alloc_array(NULL, fields.count, sizeof(*vector));
	for (size_t i = 0; i < fields.count; i++)
		vector[i] = (struct iovec){ fields.items[i], strlen(fields.items[i]) };
	ret = sd_journal_sendv(vector, (int)fields.count);
	free(vector);
	words_free(&fields);
	return ret;
}

static void describe(FILE *line, const struct subject *subject)
{
	if (subject->file)
		fprintf(line, "%s%s%s", subject->file, subject->disk ? " on " : "",
			subject->disk ?: "");
	if (subject->comm)
		fprintf(line, "%s%s[%d]", ftell(line) ? ", " : "", subject->comm, subject->pid);
	if (subject->rule)
		fprintf(line, "%srule [%s]", ftell(line) ? ", " : "", subject->rule);
	if (ftell(line))
		fputs(": ", line);
}

/* A line about a disk alone is the same as `steadyctl check` prints, so the alias follows it. */
static void log_entry(const struct entry *entry)
{
	const struct subject *subject = entry->subject;
	char message[MESSAGE_SIZE] = "";
	FILE *line = fmemopen(message, sizeof(message) - 1, "w");

	if (!line)
		return;
	describe(line, subject);
	fputs(entry->text, line);
	if (entry->alias && subject->file)
		fprintf(line, " (%s is %s)", subject->disk, entry->alias);
	fclose(line);
	if (!is_connected || send_fields(entry, message) < 0)
		report("%s", message);
	if (entry->alias && !subject->file)
		report("%s is %s", subject->disk, entry->alias);
}

static void put_if_known(struct json_object *record, const char *key, const char *text)
{
	if (text)
		object_put_text(record, key, text);
}

static void keep_entry(const struct entry *entry)
{
	const struct subject *subject = entry->subject;
	struct json_object *record = history_file_record(kinds[entry->topic].name);

	put_if_known(record, "file", subject->file);
	put_if_known(record, "command", subject->comm);
	if (subject->pid)
		object_put_number(record, "pid", subject->pid);
	put_if_known(record, "disk", subject->disk);
	put_if_known(record, "disk_alias", entry->alias);
	put_if_known(record, "rule", subject->rule);
	object_put_text(record, "text", entry->text);
	if (entry->details) {
		json_object_object_foreach(entry->details, key, value)
			json_object_object_add(record, key, json_object_get(value));
	}
	history_file_append(record);
}

__attribute__((format(printf, 4, 0))) static void write_entry(enum topic topic,
							      const struct subject *subject,
							      struct json_object *details,
							      const char *format, va_list args)
{
	const struct disk_alias alias =
		subject->disk ? disk_alias_of(subject->disk) : (struct disk_alias){ 0 };
	char text[MESSAGE_SIZE];
	const struct entry entry = { topic, subject, *alias.full ? alias.full : NULL, details,
				     text };

	vsnprintf(text, sizeof(text), format, args);
	if (!windows[topic].is_muted)
		log_entry(&entry);
	windows[topic].is_muted = false;
	if (history_file_is_open())
		keep_entry(&entry);
	json_object_put(details);
}

void journal_write(enum topic topic, const struct subject *subject, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	write_entry(topic, subject, NULL, format, args);
	va_end(args);
}

void journal_record(enum topic topic, const struct subject *subject, struct json_object *details,
		    const char *format, ...)
{
	va_list args;

	va_start(args, format);
	write_entry(topic, subject, details, format, args);
	va_end(args);
}

void history_note(const struct subject *subject, const char *format, ...)
{
	va_list args;

	if (!journal_admits(TOPIC_NOTE))
		return;
	va_start(args, format);
	write_entry(TOPIC_NOTE, subject, NULL, format, args);
	va_end(args);
}

static void tell_count(enum topic topic)
{
	const char *plural = kinds[topic].plural;
	struct window *window = &windows[topic];

	if (window->suppressed) {
		auto_free char *text =
			alloc_printf("%s not logged: %lu more", plural, window->suppressed);

		log_entry(&(struct entry){ topic, &(struct subject){ 0 }, .text = text });
	}
	if (window->dropped && history_file_is_open()) {
		auto_free char *text =
			alloc_printf("%lu %s came too fast to be kept", window->dropped, plural);

		keep_entry(&(struct entry){ TOPIC_OBSTACLE, &(struct subject){ 0 }, .text = text });
	}
	window->suppressed = window->dropped = 0;
}

static void tell_counts(void)
{
	for (enum topic topic = 0; topic < TOPICS; topic++)
		tell_count(topic);
}

void journal_flush(void)
{
	tell_counts();
	history_file_close();
}

void journal_remind(struct timer *timer, int64_t at_ns)
{
	if (sd_event_get_state(loop()) != SD_EVENT_FINISHED)
		timer_set_by(timer, at_ns);
}

bool journal_admits(enum topic topic)
{
	static struct timer window_end = { .expire = tell_counts };
	struct window *window = &windows[topic];
	const int64_t now_ns = clock_now_ns();

	if (now_ns >= window->ends_ns) {
		tell_count(topic);
		window->ends_ns = now_ns + JOURNAL_WINDOW_S * NSEC_PER_SEC;
		window->offered = 0;
	}
	window->is_muted = false;
	if (++window->offered <= kinds[topic].burst)
		return true;
	window->suppressed++;
	journal_remind(&window_end, window->ends_ns);
	window->is_muted = history_file_is_open() && window->offered <= JOURNAL_HISTORY_BURST;
	window->dropped += !window->is_muted;
	return window->is_muted;
}
