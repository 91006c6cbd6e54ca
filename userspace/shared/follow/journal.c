// SPDX-License-Identifier: GPL-2.0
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
#include "shared/util/text.h"
#include "shared/follow/timer.h"
#include "shared/follow/logging.h"

#define CAUSE_SIZE 512
#define FIELDS_MAX 12

static struct window {
	const char *name;
	const char *plural;
	int64_t ends_ns;
	unsigned int written;
	unsigned long suppressed;
} windows[TOPICS] = {
	[TOPIC_REFUSAL] = { .name = "refusal", .plural = "refusals" },
	[TOPIC_MISS] = { .name = "miss", .plural = "misses" },
	[TOPIC_REVOCATION] = { .name = "revocation", .plural = "revocations" },
	[TOPIC_OBSTACLE] = { .name = "obstacle", .plural = "obstacles" },
	[TOPIC_FAILURE] = { .name = "failure", .plural = "failures" },
};

static bool is_connected;

void journal_connect(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char own[48];

	if (!stream || fstat(STDERR_FILENO, &status))
		return;
	snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	/* sd_journal_sendv() succeeds when there is no socket. */
	is_connected = !strcmp(stream, own) && !access("/run/systemd/journal/socket", F_OK);
}

static void add_field(struct words *fields, const char *key, const char *value)
{
	char escaped[TEXT_ESCAPED_SIZE(PATH_MAX + CAUSE_SIZE)];

	if (!value)
		return;
	text_escape(escaped, sizeof(escaped), value);
	words_add(fields, alloc_printf("%s=%s", key, escaped));
}

static int send_fields(enum topic topic, const struct subject *subject, const char *message)
{
	struct iovec vector[FIELDS_MAX];
	struct words fields = { 0 };
	int ret;

	add_field(&fields, "MESSAGE", message);
	words_add(&fields,
		  alloc_printf("PRIORITY=%d", topic == TOPIC_FAILURE ? LOG_ERR : LOG_WARNING));
	add_field(&fields, "SYSLOG_IDENTIFIER", program_invocation_short_name);
	add_field(&fields, "STEADY_EVENT", windows[topic].name);
	add_field(&fields, "STEADY_FILE", subject->file);
	add_field(&fields, "STEADY_COMM", subject->comm);
	add_field(&fields, "STEADY_DISK", subject->disk);
	add_field(&fields, "STEADY_RULE", subject->rule);
	if (subject->pid)
		words_add(&fields, alloc_printf("STEADY_PID=%d", subject->pid));

	for (size_t i = 0; i < fields.count; i++)
		vector[i] = (struct iovec){ fields.items[i], strlen(fields.items[i]) };
	ret = sd_journal_sendv(vector, (int)fields.count);
	words_free(&fields);
	return ret;
}

static void describe(FILE *line, const struct subject *subject)
{
	if (subject->file)
		fprintf(line, "%s%s%s, ", subject->file, subject->disk ? " on " : "",
			subject->disk ?: "");
	if (subject->comm)
		fprintf(line, "%s[%d]", subject->comm, subject->pid);
	if (subject->rule)
		fprintf(line, ", rule [%s]", subject->rule);
	if (subject->comm)
		fputs(": ", line);
}

void journal_write(enum topic topic, const struct subject *subject, const char *format, ...)
{
	char message[PATH_MAX + CAUSE_SIZE] = "";
	FILE *line = fmemopen(message, sizeof(message) - 1, "w");
	va_list args;

	if (!line)
		return;
	describe(line, subject);
	va_start(args, format);
	vfprintf(line, format, args);
	va_end(args);
	fclose(line);
	if (!is_connected || send_fields(topic, subject, message) < 0)
		report("%s", message);
}

static void tell_count(enum topic topic)
{
	struct window *window = &windows[topic];

	if (window->suppressed)
		journal_write(topic, &(struct subject){ 0 }, "%s not logged: %lu more",
			      window->plural, window->suppressed);
	window->suppressed = 0;
}

void journal_flush(void)
{
	for (enum topic topic = 0; topic < TOPICS; topic++)
		tell_count(topic);
}

bool journal_admits(enum topic topic)
{
	static struct timer window_end = { .expire = journal_flush };
	struct window *window = &windows[topic];
	const int64_t now_ns = clock_now_ns();

	if (now_ns >= window->ends_ns) {
		tell_count(topic);
		window->ends_ns = now_ns + JOURNAL_WINDOW_S * NSEC_PER_SEC;
		window->written = 0;
	}
	if (window->written < JOURNAL_BURST) {
		window->written++;
		return true;
	}
	window->suppressed++;
	timer_set_by(&window_end, window->ends_ns);
	return false;
}
