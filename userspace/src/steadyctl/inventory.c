// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <linux/steady.h>
#include <pwd.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "shared/block/control.h"
#include "shared/follow/stream_names.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"

#define STREAMS_PER_CALL 128

/* After the first, each key is the name of a file in queue/iosched/. */
static const struct column disk_columns[] = {
	{ "DISK", "disk", CELL_TEXT, true, "the disk's name" },
	{ "STATE", "state", CELL_TEXT, true, "running, or bypassed by the watchdog" },
	{ "PROFILED", "profiled", CELL_FLAG, true, "whether a curve is loaded" },
	{ "POLICY", "policy", CELL_TEXT, false, "the curve that admission reads" },
	{ "CYCLE", "cycle_ms", CELL_MS, true, "the length of a cycle now" },
	{ "ADAPTIVE", "adaptive", CELL_FLAG, true, "whether cycle and periods follow the load" },
	{ "CYCLE-MIN", "cycle_min_ms", CELL_MS, false, "the cycle is not shrunk below this" },
	{ "CYCLE-MAX", "cycle_max_ms", CELL_MS, false, "or stretched above this" },
	{ "LOSS", "loss_ms", CELL_MS, false, "the longest bound on loss, if adaptive" },
	{ "ADMISSION", "admission", CELL_FLAG, false, "without it, nothing is guaranteed" },
	{ "SHARE", "best_effort_percent", CELL_COUNT, false, "percent kept for other IO" },
	{ "USER-TIME", "user_time_percent", CELL_COUNT, false, "percent of time for one user" },
	{ "USER-MEMORY", "user_memory_percent", CELL_COUNT, false, "and of the memory limit" },
	{ "USER-STREAMS", "user_streams", CELL_COUNT, false, "the most streams of one user" },
	{ "STREAMS", "streams", CELL_COUNT, true, "admitted streams" },
	{ "COMBINED", "combined_streams", CELL_COUNT, true,
	  "those with a period of several cycles" },
	{ "COMBINES", "combines", CELL_COUNT, false, "times that a period was doubled" },
	{ "SPLITS", "splits", CELL_COUNT, false, "times that one was halved" },
	{ "STRETCHES", "stretches", CELL_COUNT, false, "times that the cycle was made longer" },
	{ "SHRINKS", "shrinks", CELL_COUNT, false, "times that it was made shorter" },
	{ "READ-AHEAD", "read_ahead_ms", CELL_MS, false, "how early schedules are read" },
	{ "RESERVED", "reserved_us", CELL_US, true, "disk time reserved in each cycle" },
	{ "SLACK", "slack_last_us", CELL_US, true, "what the last cycle had left" },
	{ "SLACK-LEAST", "slack_least_us", CELL_US, false, "the least slack so far" },
	{ "CYCLES", "cycles", CELL_COUNT, false, "cycles completed" },
	{ "MISSES", "misses", CELL_COUNT, true, "times that data came late" },
	{ "COMMITS", "commits", CELL_COUNT, false, "times that write streams' data was committed" },
	{ "REFUSALS", "refusals", CELL_COUNT, true, "reservations and rate changes refused" },
	{ "BUFFER", "buffer_bytes", CELL_BYTES, true, "memory held now" },
	{ "BUFFER-LIMIT", "buffer_reserved_bytes", CELL_BYTES, false, "memory reserved" },
	{ "MEMORY", "memory_reserved_bytes", CELL_BYTES, false, "memory reserved on all disks" },
	{ "MEMORY-LIMIT", "memory_limit_bytes", CELL_BYTES, false, "the limit for all disks" },
	{ "STREAM-TIME", "stream_time_us", CELL_US, false, "disk time spent on streams" },
	{ "OTHER-TIME", "best_effort_time_us", CELL_US, false, "disk time spent beside them" },
	{ "OTHER-WAIT", "best_effort_wait_max_ms", CELL_MS, false, "the longest wait of other IO" },
	{ "SLOWNESS", "slowness_percent", CELL_COUNT, false,
	  "IO's time, in percent of the profile" },
	{ "BEHIND", "behind", CELL_FLAG, false, "whether it admits nothing for now" },
	{ "SILENCES", "silences", CELL_COUNT, false, "times that it stopped answering" },
	{ "SHEDS", "sheds", CELL_COUNT, false, "streams revoked because it was too slow" },
	{ "BYPASS-REASON", "bypass_reason", CELL_TEXT, false, "why the watchdog fired" },
};

static const struct column stream_columns[] = {
	{ "ID", "id", CELL_COUNT, true, "the stream's number" },
	{ "DISK", "disk", CELL_TEXT, true, "the disk's name" },
	{ "STATE", "state", CELL_TEXT, true,
	  "running, or revoked: detached, bypassed, restacked or shed" },
	{ "KIND", "kind", CELL_TEXT, true, "read or write" },
	{ "DIRECT", "direct", CELL_FLAG, false, "whether the file is open with O_DIRECT" },
	{ "TIED", "tied", CELL_FLAG, false, "whether it lasts as long as the open file" },
	{ "VIEWING", "viewing", CELL_FLAG, false, "whether it follows a reader across opens" },
	{ "FIRST-ID", "first_id", CELL_COUNT, false, "the ID of its first leg" },
	{ "LEGS", "legs", CELL_COUNT, false, "the disks that it is on; each has a row" },
	{ "PRIORITY", "priority", CELL_COUNT, false, "the lowest is shed first" },
	{ "PID", "pid", CELL_COUNT, true, "the process that it is for" },
	{ "UID", "uid", CELL_COUNT, false, "its effective user's number" },
	{ "USER", "user", CELL_TEXT, false, "its effective user" },
	{ "COMMAND", "command", CELL_TEXT, true, "its name" },
	{ "RATE", "rate_bytes_per_second", CELL_RATE, true, "the reserved rate, or its peak" },
	{ "MEAN", "mean_bytes_per_second", CELL_RATE, false, "the mean of a rate that varies" },
	{ "BY", "reserved_by", CELL_TEXT, true, "constant, peak, statistical or schedule" },
	{ "STANDING", "standing", CELL_TEXT, true, "admitted, or a schedule paused or refused" },
	{ "RESERVED", "reserved_ns", CELL_NS, false, "disk time reserved in each cycle" },
	{ "IO-SIZE", "io_bytes", CELL_BYTES, false, "the size of its IO in each period" },
	{ "PERIOD", "period_ns", CELL_NS, true, "the time from one IO to the next" },
	{ "MAX-LOSS", "max_loss_ns", CELL_NS, false, "a write stream's bound on loss" },
	{ "POSITION", "position_bytes", CELL_BYTES, false, "the program's offset in the file" },
	{ "AHEAD", "ahead_bytes", CELL_BYTES, true, "data ready beyond the reader" },
	{ "BUFFER", "buffer_bytes", CELL_BYTES, false, "memory held now" },
	{ "BUFFER-LIMIT", "buffer_reserved_bytes", CELL_BYTES, false, "memory reserved" },
	{ "USED", "used_bytes", CELL_BYTES, false, "what the program has read or written" },
	{ "EXCESS", "excess_bytes", CELL_BYTES, false, "the part of that beyond its rate" },
	{ "DATA", "disk_bytes", CELL_BYTES, false, "data read or written under the reservation" },
	{ "STREAM-TIME", "disk_time_ns", CELL_NS, false, "the disk time that took" },
	{ "SLACK", "slack_last_ns", CELL_NS, false, "how early the last cycle's IO ended" },
	{ "SLACK-LEAST", "slack_least_ns", CELL_NS, false, "the least slack so far" },
	{ "CYCLES", "cycles", CELL_COUNT, false, "cycles since admission" },
	{ "MISSES", "misses", CELL_COUNT, true, "times that data came late" },
	{ "JUMPS", "jumps", CELL_COUNT, false, "times that the reader left its buffer" },
	{ "MOVES", "moves", CELL_COUNT, false, "times that it moved to another file" },
	{ "READMISSIONS", "readmissions", CELL_COUNT, false, "times that its schedule has moved" },
	{ "INODE", "inode", CELL_COUNT, false, "the file's inode number" },
	{ "FILE", "file", CELL_TEXT, true, "the file, if its name is known" },
};

const struct table inventory_disk_table = TABLE_OF(disk_columns);
const struct table inventory_stream_table = TABLE_OF(stream_columns);

static void put_attribute(struct json_object *row, const struct disk *disk,
			  const struct column *column)
{
	char attribute[NAME_MAX], text[256];
	int64_t number;

	snprintf(attribute, sizeof(attribute), "queue/iosched/%s", column->key);
	if (column->type == CELL_TEXT) {
		if (disk_read(disk, attribute, text, sizeof(text)) >= 0)
			object_put_text(row, column->key, text);
	} else if (!disk_read_number(disk, attribute, &number)) {
		json_object_object_add(row, column->key,
				       column->type == CELL_FLAG ?
					       json_object_new_boolean(!!number) :
					       json_object_new_int64(number));
	}
}

int inventory_read_disks(const struct disk *only, struct json_object *rows)
{
	struct disk_set disks = { 0 };
	const int ret = disk_set_scan(&disks, disk_is_selected);

	for_each_disk(disk, &disks) {
		struct json_object *row;

		if (only && only->number != disk->number)
			continue;
		row = array_append_object(rows);
		object_put_text(row, "disk", disk->name);
		for (size_t i = 1; i < ARRAY_SIZE(disk_columns); i++)
			put_attribute(row, disk, &disk_columns[i]);
	}
	disk_set_free(&disks);
	return ret;
}

enum exit_status inventory_disks(const struct disk *only, struct json_object *rows)
{
	const size_t first = json_object_array_length(rows);
	int ret = inventory_read_disks(only, rows);

	if (ret)
		return fail_errno(ret, "cannot list /sys/block");
	for (size_t i = first; i < json_object_array_length(rows); i++) {
		struct json_object *row = json_object_array_get_idx(rows, i);
		struct disk disk;

		/* An enabled disk has this among its other warnings. */
		if (!disk_from_name(&disk, row_text(row, "disk")) && !enabled_is_settled(&disk))
			control_warn_if_unchecked(&disk);
		if (row_number(row, "slowness_percent") > 100)
			report("warning: IO on %s takes %jd%% of its profiled time, so fewer streams fit",
			       row_text(row, "disk"),
			       (intmax_t)row_number(row, "slowness_percent"));
	}
	return EXIT_OK;
}

static void put_file(struct json_object *row, const struct steady_stream_info *info)
{
	char path[PATH_MAX];

	if (!stream_name_find(info, path))
		object_put_text(row, "file", path);
}

static const char *const states[] = {
	[STEADY_REVOKED_NONE] = "running",	[STEADY_REVOKED_DETACHED] = "detached",
	[STEADY_REVOKED_BYPASSED] = "bypassed", [STEADY_REVOKED_RESTACKED] = "restacked",
	[STEADY_REVOKED_SHED] = "shed",
};

static const char *const standings[] = {
	[STEADY_STANDING_ADMITTED] = "admitted",
	[STEADY_STANDING_PAUSED] = "paused",
	[STEADY_STANDING_REFUSED] = "refused",
};

static void put_owner(struct json_object *row, const struct steady_stream_info *info)
{
	const struct passwd *user = getpwuid(info->uid);

	if (info->pid)
		object_put_number(row, "pid", info->pid);
	object_put_number(row, "uid", info->uid);
	if (user)
		object_put_text(row, "user", user->pw_name);
	object_put_text(row, "command", info->comm);
}

static void put_kind(struct json_object *row, const struct steady_stream_info *info)
{
	const bool writes = info->kind & STEADY_STREAM_WRITE;

	object_put_text(row, "kind", writes ? "write" : "read");
	object_put_flag(row, "direct", info->kind & STEADY_STREAM_DIRECT);
	object_put_flag(row, "tied", info->kind & STEADY_STREAM_TIED);
	object_put_flag(row, "viewing", info->kind & STEADY_STREAM_VIEWING);
	object_put_text(row, "reserved_by", reservation_name(info->kind, info->mean_rate));
	if (info->mean_rate)
		object_put_unsigned(row, "mean_bytes_per_second", info->mean_rate);
	if (!info->revoked)
		object_put_text(row, "standing", NAME_OF(standings, info->standing) ?: "unknown");
	object_put_number(row, "priority", info->priority);
	object_put_unsigned(row, "readmissions", info->readmissions);
	object_put_unsigned(row, "io_bytes", info->io_bytes);
	object_put_unsigned(row, "period_ns", info->period_ns);
	if (writes)
		object_put_unsigned(row, "max_loss_ns", info->loss_ns);
}

/* Before its first deadline a stream has no slack, which 0 would show as a close call. */
static void put_slack(struct json_object *row, const struct steady_stream_info *info)
{
	if (!info->slack_last_ns && !info->slack_least_ns)
		return;
	object_put_number(row, "slack_last_ns", info->slack_last_ns);
	object_put_number(row, "slack_least_ns", info->slack_least_ns);
}

static void put_stream(struct json_object *row, const struct steady_stream_info *info)
{
	struct disk disk;

	object_put_unsigned(row, "id", info->id);
	/* A module that knows no stacks leaves these 0. */
	object_put_unsigned(row, "first_id", info->first_id ? info->first_id : info->id);
	object_put_unsigned(row, "legs", MAX(info->legs, 1));
	if (!disk_from_number(&disk, makedev(info->disk_major, info->disk_minor)))
		object_put_text(row, "disk", disk.name);
	object_put_text(row, "state", NAME_OF(states, info->revoked) ?: "revoked");
	object_put_unsigned(row, "rate_bytes_per_second", info->rate);
	object_put_unsigned(row, "reserved_ns", info->time_ns);
	object_put_unsigned(row, "position_bytes", info->position);
	object_put_unsigned(row, "ahead_bytes", info->ahead_bytes);
	object_put_unsigned(row, "buffer_bytes", info->buffer_bytes);
	object_put_unsigned(row, "buffer_reserved_bytes", info->buffer_limit_bytes);
	object_put_unsigned(row, "used_bytes", info->used_bytes);
	object_put_unsigned(row, "excess_bytes", info->excess_bytes);
	object_put_unsigned(row, "disk_bytes", info->disk_bytes);
	object_put_unsigned(row, "disk_time_ns", info->disk_time_ns);
	object_put_unsigned(row, "cycles", info->cycles);
	object_put_unsigned(row, "misses", info->misses);
	object_put_unsigned(row, "jumps", info->jumps);
	object_put_unsigned(row, "inode", info->inode);
	object_put_unsigned(row, "moves", info->moves);
	put_slack(row, info);
	put_kind(row, info);
	put_owner(row, info);
	put_file(row, info);
}

int inventory_read_streams(const struct disk *only, struct json_object *rows)
{
	struct steady_stream_info streams[STREAMS_PER_CALL];
	uint64_t last_id = 0;
	int count;

	do {
		count = steady_list_streams(last_id, streams, STREAMS_PER_CALL, sizeof(*streams));
		for (int i = 0; i < count; i++) {
			const struct steady_stream_info *info = &streams[i];

			if (!only || only->number == makedev(info->disk_major, info->disk_minor))
				put_stream(array_append_object(rows), info);
			last_id = info->id;
		}
	} while (count == STREAMS_PER_CALL);

	/* Without the module there are simply no streams. */
	return count < 0 && count != -ENOENT ? count : 0;
}

enum exit_status inventory_streams(const struct disk *only, struct json_object *rows)
{
	int ret = inventory_read_streams(only, rows);

	return ret ? control_failure(ret, "list streams") : EXIT_OK;
}

static struct json_object *copy_row(struct json_object *leg)
{
	struct json_object *stream = json_object_new_object();

	json_object_object_foreach(leg, key, value)
		json_object_object_add(stream, key, json_object_get(value));
	return stream;
}

/* A disk that has been removed has no name. */
static void add_disk(struct json_object *stream, struct json_object *leg)
{
	const char *known = row_text(stream, "disk"), *next = row_text(leg, "disk");
	char names[STEADY_STACK_DISKS_MAX * DISK_NAME_SIZE];

	if (!*next)
		return;
	snprintf(names, sizeof(names), "%s%s%s", known, *known ? "," : "", next);
	json_object_object_add(stream, "disk", json_object_new_string(names));
}

static bool is_less(struct json_object *row, struct json_object *other, const char *key)
{
	return row_has(row, key) &&
	       (!row_has(other, key) || row_number(row, key) < row_number(other, key));
}

static void add_leg(struct json_object *stream, struct json_object *leg)
{
	static const char *const summed[] = { "reserved_ns", "disk_bytes", "disk_time_ns",
					      "misses" };
	static const char *const least[] = { "slack_last_ns", "slack_least_ns" };

	for (size_t i = 0; i < ARRAY_SIZE(summed); i++)
		object_put_number(stream, summed[i],
				  row_number(stream, summed[i]) + row_number(leg, summed[i]));
	for (size_t i = 0; i < ARRAY_SIZE(least); i++)
		if (is_less(leg, stream, least[i]))
			row_copy(stream, leg, least[i]);
	if (strcmp(row_text(leg, "state"), "running") != 0)
		row_copy(stream, leg, "state");
	add_disk(stream, leg);
}

/* Maps the first_id of each stream to its row, in the order of the list. */
static struct json_object *join_all(struct json_object *legs)
{
	struct json_object *streams = json_object_new_object();

	for_each_row(leg, legs)
		if (row_number(leg, "id") == row_number(leg, "first_id"))
			json_object_object_add(streams, row_text(leg, "id"), copy_row(leg));
	for_each_row(leg, legs) {
		struct json_object *stream =
			json_object_object_get(streams, row_text(leg, "first_id"));

		if (stream && row_number(leg, "id") != row_number(leg, "first_id"))
			add_leg(stream, leg);
	}
	return streams;
}

struct json_object *legs_join(struct json_object *legs, const struct disk *only)
{
	struct json_object *streams = join_all(legs), *rows = json_object_new_array();

	for_each_row(leg, legs) {
		const char *id = row_text(leg, "first_id");
		struct json_object *stream = json_object_object_get(streams, id);

		if (!stream || (only && strcmp(row_text(leg, "disk"), only->name) != 0))
			continue;
		json_object_array_add(rows, json_object_get(stream));
		json_object_object_del(streams, id);
	}
	json_object_put(streams);
	return rows;
}
