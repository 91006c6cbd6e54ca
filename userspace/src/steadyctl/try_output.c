// SPDX-License-Identifier: GPL-2.0
/*
 * The summary is meant to be made public. It has no path, no serial number and no name that
 * the user gave: that of a volume group or an array is often the machine's.
 */
#include <glob.h>
#include <inttypes.h>
#include <string.h>
#include <sys/utsname.h>

#include "shared/util/alloc.h"
#include "shared/util/scoped.h"
#include "shared/util/text.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"
#include "src/steadyctl/try_output.h"

#define MODEL_SIZE 128
/* Drives have caches of up to half of this. */
#define FEW_BYTES (1024 * MIB)

static const struct column round_columns[] = {
	{ "SCHEDULER", "scheduler", CELL_TEXT, true, NULL },
	{ "PLAYERS", "players", CELL_COUNT, true, NULL },
	{ "STALLED", "stalled", CELL_COUNT, true, NULL },
	{ "STALLS", "stalls", CELL_COUNT, true, NULL },
	{ "FROZEN", "frozen_ms", CELL_MS, true, NULL },
	{ "START", "slowest_start_ms", CELL_MS, true, NULL },
	{ "COPIES", "copy_bytes_per_second", CELL_RATE, true, NULL },
	{ "SCANS/S", "scans_per_second", CELL_COUNT, true, NULL },
};

static const char *const round_names[] = {
	[ROUND_PLAIN] = "without",
	[ROUND_RESERVED] = "with",
	[ROUND_FULL] = "full",
};

static const char *const limit_names[] = {
	[LIMIT_DISK] = "disk",
	[LIMIT_FILES] = "files",
	[LIMIT_PLAYERS] = "players",
	[LIMIT_TIME] = "duration",
};

static void put_layer(struct json_object *layers, const struct disk *device)
{
	char word[DISK_WORD_SIZE];
	const char *kind = "device-mapper";

	if (md_owns(device)) {
		disk_read(device, "md/level", word, sizeof(word));
		kind = word;
	} else if (disk_read(device, "dm/uuid", word, sizeof(word)) > 0) {
		if (!strncmp(word, "LVM-", strlen("LVM-")))
			kind = "LVM";
		else if (!strncmp(word, "CRYPT-", strlen("CRYPT-")))
			kind = "dm-crypt";
	}
	json_object_array_add(layers, json_object_new_string(kind));
}

/* Where a layer lies on several devices, the first stands for all. */
static void put_layers(struct json_object *layers, struct disk device)
{
	while (stack_is_needed(&device)) {
		auto_free char *pattern = alloc_printf("/sys/block/%s/slaves/*/dev", device.name);
		char text[DISK_WORD_SIZE] = "";
		glob_t below = { 0 };
		dev_t number;

		put_layer(layers, &device);
		if (!glob(pattern, 0, NULL, &below))
			text_read(below.gl_pathv[0], text, sizeof(text));
		globfree(&below);
		text[strcspn(text, "\n")] = '\0';
		if (!disk_parse_number(text, &number) || disk_from_number(&device, number))
			break;
	}
}

static void put_model(struct json_object *row, const struct disk *disk)
{
	char model[MODEL_SIZE];
	ssize_t length = disk_read(disk, "device/model", model, sizeof(model));

	while (length > 0 && model[length - 1] == ' ')
		model[--length] = '\0';
	object_put_optional(row, "model", model);
}

static void put_disk(struct json_object *row, const struct tried_disk *tried)
{
	const struct steady_curve *curve = &tried->profile.curve;
	const unsigned int largest = curve->nr_sizes - 1;
	int64_t rotational;

	disk_read_number(&tried->disk, "queue/rotational", &rotational);
	put_model(row, &tried->disk);
	object_put_unsigned(row, "capacity_bytes", tried->disk.capacity);
	object_put_flag(row, "rotational", rotational);
	object_put_text(row, "scheduler", tried->peer.scheduler);
	object_put_flag(row, "measured", !tried->has_stored_profile);
	object_put_unsigned(row, "outer_bytes_per_second", curve->zones[0].points[largest].mean);
	object_put_unsigned(row, "inner_bytes_per_second",
			    curve->zones[curve->nr_zones - 1].points[largest].mean);
	object_put_number(row, "longest_seek_us",
			  (int64_t)curve->seeks[curve->nr_seeks - 1].mean_ns / NSEC_PER_USEC);
}

static void put_machine(struct json_object *root, const struct trial *trial)
{
	struct json_object *disks;
	struct utsname system;

	uname(&system);
	object_put_text(root, "version", STEADY_VERSION);
	object_put_text(root, "kernel", system.release);
	object_put_text(root, "architecture", system.machine);
	object_put_unsigned(root, "memory_bytes", physical_memory_bytes());
	object_put_text(root, "file_system", trial->volume.type);
	put_layers(object_put_array(root, "layers"), trial->testbed.device);
	object_put_number(root, "read_ahead_bytes", trial->read_ahead_kb * (int64_t)KIB);
	disks = object_put_array(root, "disks");
	for (size_t i = 0; i < trial->testbed.count; i++)
		put_disk(array_append_object(disks), &trial->testbed.disks[i]);
}

static void put_load(struct json_object *root, const struct trial *trial)
{
	const struct workload *workload = &trial->workload;
	const uint64_t capacity = MAX(trial->testbed.device.capacity, 1);

	object_put_unsigned(root, "files", trial->films.count);
	object_put_unsigned(root, "file_bytes", trial->films.bytes);
	object_put_unsigned(root, "spread_percent",
			    howmany(100 * trial->films.span_bytes, capacity));
	object_put_unsigned(root, "bytes_per_second", workload->rate);
	object_put_number(root, "duration_ms", workload->duration_ns / NSEC_PER_MSEC);
	object_put_unsigned(root, "copies", workload->copies);
	object_put_unsigned(root, "scans", workload->scans);
}

static const char *peer_of(const struct testbed *testbed)
{
	const char *first = testbed->disks->peer.scheduler;

	for (struct tried_disk *tried = testbed->disks; tried < testbed_end(testbed); tried++)
		if (strcmp(tried->peer.scheduler, first) != 0)
			return "various";
	return first;
}

static void put_round(struct json_object *row, const struct trial *trial, enum round_kind kind)
{
	const struct round_result *result = &trial->results[kind];

	object_put_text(row, "round", round_names[kind]);
	object_put_text(row, "scheduler",
			kind == ROUND_PLAIN ? peer_of(&trial->testbed) : STEADY_SCHEDULER);
	object_put_unsigned(row, "players", result->players);
	object_put_unsigned(row, "refused", result->refused);
	object_put_unsigned(row, "stalled", result->stalled);
	object_put_unsigned(row, "stalls", result->stalls);
	object_put_number(row, "frozen_ms", howmany(result->frozen_ns, NSEC_PER_MSEC));
	object_put_number(row, "slowest_start_ms",
			  howmany(result->slowest_start_ns, NSEC_PER_MSEC));
	object_put_unsigned(row, "misses", result->misses);
	object_put_unsigned(row, "revoked", result->revoked);
	object_put_unsigned(row, "copy_bytes_per_second", result->copy_rate);
	object_put_unsigned(row, "scans_per_second", result->scans_per_second);
	object_put_unsigned(row, "played_bytes", result->played_bytes);
	object_put_unsigned(row, "disk_read_bytes", trial->disk_bytes[kind]);
}

/* The plan knows no arrays, and stops where the trial would. */
static bool has_plan(const struct trial *trial)
{
	return trial->testbed.count == 1 && trial->planned < EXCERPTS_MAX;
}

static struct json_object *summarise(const struct trial *trial)
{
	const struct round_result *full = &trial->results[ROUND_FULL];
	struct json_object *root = json_object_new_object(), *rounds;

	put_machine(root, trial);
	put_load(root, trial);
	rounds = object_put_array(root, "rounds");
	for (enum round_kind kind = 0; kind < ROUND_KINDS; kind++)
		put_round(array_append_object(rounds), trial, kind);

	object_put_unsigned(root, "fit", full->players);
	object_put_text(root, "limit", limit_names[full->limit]);
	object_put_optional(root, "refusal",
			    full->limit == LIMIT_DISK ? steady_refusal_text(full->refusal) : NULL);
	json_object_object_add(root, "planned",
			       has_plan(trial) ? json_object_new_uint64(trial->planned) : NULL);
	return root;
}

static void print_machine(struct json_object *root)
{
	struct json_object *layers = row_member(root, "layers");

	command_print("steady %s on Linux %s, %s, with %s of memory", row_text(root, "version"),
		      row_text(root, "kernel"), row_text(root, "architecture"),
		      format_size(row_number(root, "memory_bytes")).text);
	for_each_row(disk, row_member(root, "disks"))
		command_print(
			"Disk:    %s, %s; reads %s to %s, longest seek %s",
			row_has(disk, "model") ? row_text(disk, "model") : "unknown model",
			format_size(row_number(disk, "capacity_bytes")).text,
			format_rate(row_number(disk, "outer_bytes_per_second")).text,
			format_rate(row_number(disk, "inner_bytes_per_second")).text,
			format_time(row_number(disk, "longest_seek_us") * NSEC_PER_USEC).text);

	printf("Volume:  %s", row_text(root, "file_system"));
	for_each_row(layer, layers)
		printf(" on %s", json_object_get_string(layer));
	printf(", with a read-ahead of %s\n",
	       format_size(row_number(root, "read_ahead_bytes")).text);
}

static void print_load(const struct trial *trial, struct json_object *root)
{
	const struct workload *workload = &trial->workload;

	printf("Files:   %zu, with %s, spread over %" PRId64 "%% of the device\n",
	       trial->films.count, format_size(trial->films.bytes).text,
	       row_number(root, "spread_percent"));
	printf("Load:    players of %s for %s, beside %" PRIu64 " cop%s and %" PRIu64 " scan%s\n\n",
	       format_rate(workload->rate).text, format_time(workload->duration_ns).text,
	       workload->copies, workload->copies == 1 ? "y" : "ies", workload->scans,
	       plural(workload->scans));
}

static void print_fit(const struct trial *trial)
{
	static const char *const reasons[] = {
		[LIMIT_FILES] = "the files were enough for no more",
		[LIMIT_PLAYERS] = "a trial has no more players",
		[LIMIT_TIME] = "a longer --duration may admit more",
	};
	const struct round_result *full = &trial->results[ROUND_FULL];
	const bool is_full = full->limit == LIMIT_DISK;

	printf("\nsteady admitted %" PRIu64 " stream%s of %s; %s%s.\n", full->players,
	       plural(full->players), format_rate(trial->workload.rate).text,
	       is_full ? "for one more, " : "",
	       is_full ? steady_refusal_text(full->refusal) : reasons[full->limit]);
	if (!is_full && has_plan(trial))
		printf("By the disk's profile, about %" PRIu64 " fit.\n", trial->planned);
}

static void print_notes(const struct trial *trial)
{
	const struct round_result *with = &trial->results[ROUND_RESERVED];
	const struct round_result *full = &trial->results[ROUND_FULL];
	const uint64_t misses = with->misses + full->misses, lost = with->revoked + full->revoked;

	if (with->refused)
		printf("In the comparison, steady refused %" PRIu64 " player%s: %s.\n",
		       with->refused, plural(with->refused), steady_refusal_text(with->refusal));
	if (misses || lost)
		printf("steady counted %" PRIu64 " miss%s, and revoked %" PRIu64 " stream%s.\n",
		       misses, misses == 1 ? "" : "es", lost, plural(lost));
	if (!trial->results[ROUND_PLAIN].stalled)
		puts("No player stalled without steady either; more --players or --scans make a harder load.");
	if (trial->films.bytes < FEW_BYTES)
		puts("With so little data, the drive's own cache may have answered many reads.");
}

enum exit_status try_output(const struct trial *trial, bool json)
{
	auto_put struct json_object *root = summarise(trial);
	struct table table = TABLE_OF(round_columns);
	enum exit_status status;

	if (json) {
		puts(object_text(root));
		return EXIT_OK;
	}
	print_machine(root);
	print_load(trial, root);
	/* A dash reads better than 0us. */
	for_each_row(round, row_member(root, "rounds"))
		if (!row_number(round, "frozen_ms"))
			json_object_object_del(round, "frozen_ms");
	table_choose_all(&table);
	status = table_print(&table, row_member(root, "rounds"));
	print_fit(trial);
	print_notes(trial);
	return status;
}
