// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <linux/steady.h>
#include <string.h>
#include <unistd.h>

#include "src/steadyctl/steadyctl.h"

/* The decimal places between a row's unit and the base unit. */
enum scale {
	WHOLE = 0,
	PERCENT = 2,
	MILLI = 3,
	MICRO = 6,
	NANO = 9,
};

struct metric {
	/* A counter's ends in _total. */
	const char *name;
	const char *key;
	enum scale scale;
	const char *help;
	/* If set, the metric is whether the row has this text. */
	const char *word;
};

struct label {
	const char *name, *key;
};

/* The metrics of one kind of row. Both lists end in an entry without a name. */
struct subject {
	const char *prefix;
	const struct label *labels;
	const struct metric *metrics;
};

/* clang-format off */
static const struct metric memory_metrics[] = {
	{ "reserved_bytes", "memory_reserved_bytes", WHOLE, "Buffer memory reserved on all disks.", NULL },
	{ "limit_bytes", "memory_limit_bytes", WHOLE, "The limit on that of all disks.", NULL },
	{ "user_limit_ratio", "user_memory_percent", PERCENT, "The part of that which one user may reserve.", NULL },
	{ 0 },
};

static const struct metric enabled_metrics[] = {
	{ "ready", "ready", WHOLE, "Whether an enabled disk can give its guarantee.", NULL },
	{ 0 },
};

static const struct metric fault_metrics[] = {
	{ "fault", NULL, WHOLE, "Why an enabled disk guarantees nothing, and the command that fixes it.", NULL },
	{ 0 },
};

static const struct metric disk_metrics[] = {
	{ "bypassed", "state", WHOLE, "Whether the watchdog has stopped scheduling the disk.", "bypassed" },
	{ "behind", "behind", WHOLE, "Whether the disk has fallen behind, and admits nothing.", NULL },
	{ "slowness_ratio", "slowness_percent", PERCENT, "The time that IO takes, over that of the profile.", NULL },
	{ "profiled", "profiled", WHOLE, "Whether a curve is loaded.", NULL },
	{ "admission", "admission", WHOLE, "Whether admission is on. Without it, nothing is guaranteed.", NULL },
	{ "adaptive", "adaptive", WHOLE, "Whether the cycle and the periods follow the load.", NULL },
	{ "conservative", "policy", WHOLE, "Whether admission reads the slowest curve, not the mean.", "conservative" },
	{ "cycle_seconds", "cycle_ms", MILLI, "The length of a cycle.", NULL },
	{ "cycle_min_seconds", "cycle_min_ms", MILLI, "The shortest cycle that may be chosen.", NULL },
	{ "cycle_max_seconds", "cycle_max_ms", MILLI, "The longest cycle that may be chosen.", NULL },
	{ "max_loss_seconds", "loss_ms", MILLI, "The longest bound on loss, if the cycle follows the load.", NULL },
	{ "best_effort_share_ratio", "best_effort_percent", PERCENT, "The part of each cycle that is kept for other IO.", NULL },
	{ "best_effort_wait_max_seconds", "best_effort_wait_max_ms", MILLI, "The longest that a request of other IO has been held.", NULL },
	{ "user_time_limit_ratio", "user_time_percent", PERCENT, "The part of the streams' time that one user may reserve.", NULL },
	{ "user_streams_limit", "user_streams", WHOLE, "The streams that one user may have.", NULL },
	{ "streams", "streams", WHOLE, "Admitted streams.", NULL },
	{ "combined_streams", "combined_streams", WHOLE, "Streams with a period of several cycles.", NULL },
	{ "read_ahead_seconds", "read_ahead_ms", MILLI, "How early the data of schedules is read.", NULL },
	{ "reserved_seconds", "reserved_us", MICRO, "Disk time reserved in each cycle.", NULL },
	{ "slack_seconds", "slack_last_us", MICRO, "What the last cycle had left after streams and the best-effort share.", NULL },
	{ "slack_least_seconds", "slack_least_us", MICRO, "The least slack so far.", NULL },
	{ "buffer_bytes", "buffer_bytes", WHOLE, "Memory that the disk's streams hold.", NULL },
	{ "buffer_reserved_bytes", "buffer_reserved_bytes", WHOLE, "Memory that the disk's streams have reserved.", NULL },
	{ "cycles_total", "cycles", WHOLE, "Cycles completed.", NULL },
	{ "misses_total", "misses", WHOLE, "Times that a stream's data came late.", NULL },
	{ "refusals_total", "refusals", WHOLE, "Reservations, rate changes and seeks refused.", NULL },
	{ "silences_total", "silences", WHOLE, "Times that the disk stopped answering.", NULL },
	{ "sheds_total", "sheds", WHOLE, "Streams revoked because the disk was too slow.", NULL },
	{ "commits_total", "commits", WHOLE, "Times that write streams' data was committed.", NULL },
	{ "combines_total", "combines", WHOLE, "Times that a stream's period was doubled.", NULL },
	{ "splits_total", "splits", WHOLE, "Times that a stream's period was halved.", NULL },
	{ "stretches_total", "stretches", WHOLE, "Times that the cycle was made longer.", NULL },
	{ "shrinks_total", "shrinks", WHOLE, "Times that the cycle was made shorter.", NULL },
	{ "stream_time_seconds_total", "stream_time_us", MICRO, "Disk time spent on streams.", NULL },
	{ "best_effort_time_seconds_total", "best_effort_time_us", MICRO, "Disk time spent on other IO while there were streams.", NULL },
	{ 0 },
};

static const struct metric info_metrics[] = {
	{ "info", NULL, WHOLE, "Whose a stream is, and of which file.", NULL },
	{ 0 },
};

static const struct metric stream_metrics[] = {
	{ "running", "state", WHOLE, "Whether the stream still has its reservation.", "running" },
	{ "admitted", "standing", WHOLE, "0 while the stream's schedule is paused or refused.", "admitted" },
	{ "rate_bytes_per_second", "rate_bytes_per_second", WHOLE, "The reserved rate, or its peak.", NULL },
	{ "mean_bytes_per_second", "mean_bytes_per_second", WHOLE, "The mean of a rate that varies.", NULL },
	{ "priority", "priority", WHOLE, "A failing disk sheds the lowest first.", NULL },
	{ "period_seconds", "period_ns", NANO, "The time from one IO to the next.", NULL },
	{ "max_loss_seconds", "max_loss_ns", NANO, "A write stream's bound on loss.", NULL },
	{ "position_bytes", "position_bytes", WHOLE, "The program's offset in the file.", NULL },
	{ "ahead_bytes", "ahead_bytes", WHOLE, "Data ready beyond the reader.", NULL },
	{ "buffer_bytes", "buffer_bytes", WHOLE, "Memory that the stream holds.", NULL },
	{ "buffer_reserved_bytes", "buffer_reserved_bytes", WHOLE, "Memory that the stream has reserved.", NULL },
	{ "used_bytes_total", "used_bytes", WHOLE, "What the program has read or written.", NULL },
	{ "excess_bytes_total", "excess_bytes", WHOLE, "The part of that which went beyond its rate.", NULL },
	{ "jumps_total", "jumps", WHOLE, "Times that the reader left its buffer.", NULL },
	{ "moves_total", "moves", WHOLE, "Times that the stream moved to another file.", NULL },
	{ "readmissions_total", "readmissions", WHOLE, "Times that the stream's schedule has moved.", NULL },
	{ 0 },
};

static const struct metric leg_metrics[] = {
	{ "reserved_seconds", "reserved_ns", NANO, "The stream's disk time in each cycle.", NULL },
	{ "slack_seconds", "slack_last_ns", NANO, "How long before its deadline the last IO ended.", NULL },
	{ "slack_least_seconds", "slack_least_ns", NANO, "The least slack so far.", NULL },
	{ "misses_total", "misses", WHOLE, "Times that the stream's data came late.", NULL },
	{ "disk_bytes_total", "disk_bytes", WHOLE, "Data read or written under the reservation.", NULL },
	{ "disk_time_seconds_total", "disk_time_ns", NANO, "The disk time that took.", NULL },
	{ 0 },
};
/* clang-format on */

static const struct label no_labels[] = { { 0 } };
static const struct label disk_labels[] = { { "disk", "disk" }, { 0 } };
static const struct label enabled_labels[] = { { "disk", "disk" },
					       { "identity", "identity" },
					       { 0 } };
static const struct label fault_labels[] = {
	{ "disk", "disk" }, { "identity", "identity" }, { "cause", "cause" },
	{ "text", "text" }, { "fix", "fix" },		{ 0 },
};
static const struct label stream_labels[] = { { "stream", "first_id" }, { 0 } };
static const struct label leg_labels[] = { { "stream", "first_id" }, { "disk", "disk" }, { 0 } };
static const struct label info_labels[] = {
	{ "stream", "first_id" }, { "kind", "kind" }, { "reserved_by", "reserved_by" },
	{ "pid", "pid" },	  { "uid", "uid" },   { "user", "user" },
	{ "command", "command" }, { "file", "file" }, { 0 },
};

/* A row's text is UTF-8 with no control characters already. */
static void write_labels(FILE *out, const struct label *labels, struct json_object *row)
{
	for (const struct label *label = labels; label->name; label++) {
		fprintf(out, "%c%s=\"", label == labels ? '{' : ',', label->name);
		for (const char *next = row_text(row, label->key); *next; next++) {
			if (*next == '"' || *next == '\\')
				fputc('\\', out);
			fputc(*next, out);
		}
		fputs(label[1].name ? "\"" : "\"}", out);
	}
}

/* Exact, as a double would not be. */
static void write_number(FILE *out, int64_t value, enum scale scale)
{
	const uint64_t size = value < 0 ? -(uint64_t)value : (uint64_t)value;
	uint64_t unit = 1, fraction;
	int places = scale;

	for (int i = 0; i < places; i++)
		unit *= 10;
	fprintf(out, " %s%" PRIu64, value < 0 ? "-" : "", size / unit);
	for (fraction = size % unit; fraction && fraction % 10 == 0; fraction /= 10)
		places--;
	if (fraction)
		fprintf(out, ".%0*" PRIu64, places, fraction);
	fputc('\n', out);
}

static int64_t value_of(const struct metric *metric, struct json_object *row)
{
	if (metric->word)
		return !strcmp(row_text(row, metric->key), metric->word);
	return metric->key ? row_number(row, metric->key) : 1;
}

static void write_heading(FILE *out, const char *prefix, const char *name, const char *help)
{
	const char *last_word = strrchr(name, '_');
	const bool counts = last_word && !strcmp(last_word, "_total");

	fprintf(out, "# HELP %s%s %s\n", prefix, name, help);
	fprintf(out, "# TYPE %s%s %s\n", prefix, name, counts ? "counter" : "gauge");
}

static void write_metric(FILE *out, const struct subject *subject, const struct metric *metric,
			 struct json_object *rows)
{
	bool has_heading = false;

	for_each_row(row, rows) {
		if (metric->key && !row_has(row, metric->key))
			continue;
		if (!has_heading)
			write_heading(out, subject->prefix, metric->name, metric->help);
		has_heading = true;
		fprintf(out, "%s%s", subject->prefix, metric->name);
		write_labels(out, subject->labels, row);
		write_number(out, value_of(metric, row), metric->scale);
	}
}

static void write_subject(FILE *out, struct subject subject, struct json_object *rows)
{
	for (const struct metric *metric = subject.metrics; metric->name; metric++)
		write_metric(out, &subject, metric, rows);
}

static struct json_object *rows_with(struct json_object *rows, const char *key, size_t most)
{
	struct json_object *chosen = json_object_new_array();

	for_each_row(row, rows)
		if (row_has(row, key) && json_object_array_length(chosen) < most)
			json_object_array_add(chosen, json_object_get(row));
	return chosen;
}

void metrics_write(FILE *out, struct json_object *enabled, struct json_object *disks,
		   struct json_object *legs)
{
	/* Each disk shows the same memory. */
	struct json_object *one = rows_with(disks, "memory_limit_bytes", 1);
	/* Legs on two disks that have been removed would have the same labels. */
	struct json_object *named = rows_with(legs, "disk", SIZE_MAX);
	struct json_object *faulty = rows_with(enabled, "cause", SIZE_MAX);
	struct json_object *streams = legs_join(legs, NULL);

	write_heading(out, "steady_", "module_loaded", "Whether the kernel has steady.");
	fprintf(out, "steady_module_loaded %d\n", !access(STEADY_DEVICE, F_OK));
	write_subject(out,
		      (struct subject){ "steady_enabled_disk_", enabled_labels, enabled_metrics },
		      enabled);
	write_subject(out, (struct subject){ "steady_enabled_disk_", fault_labels, fault_metrics },
		      faulty);
	write_subject(out, (struct subject){ "steady_memory_", no_labels, memory_metrics }, one);
	write_subject(out, (struct subject){ "steady_disk_", disk_labels, disk_metrics }, disks);
	write_subject(out, (struct subject){ "steady_stream_", info_labels, info_metrics },
		      streams);
	write_subject(out, (struct subject){ "steady_stream_", stream_labels, stream_metrics },
		      streams);
	write_subject(out, (struct subject){ "steady_stream_", leg_labels, leg_metrics }, named);
	json_object_put(faulty);
	json_object_put(one);
	json_object_put(named);
	json_object_put(streams);
}
