/* SPDX-License-Identifier: GPL-2.0 */
/* The commands of steadyctl, and what they share. */
#ifndef STEADY_STEADYCTL_STEADYCTL_H
#define STEADY_STEADYCTL_STEADYCTL_H

#include <stdio.h>
#include <steady.h>

#include "shared/block/disk.h"
#include "shared/block/topology.h"
#include "shared/plan/plan.h"
#include "shared/profile/records.h"
#include "shared/util/object.h"
#include "shared/util/report.h"
#include "shared/util/subcommand.h"
#include "shared/util/table.h"

extern const struct command status_command, enable_command, disable_command, profile_command,
	cat_command, record_command, plan_command, run_command, attach_command, rules_command,
	check_command, top_command, why_command, metrics_command, index_command, import_command,
	export_command, try_command;

enum exit_status command_disk(const struct command *command, int argc, char **argv,
			      struct disk *disk);

/* Has steady-stripes run the command, with all of its arguments. Returns only if that fails. */
enum exit_status command_run_in_stripes(int argc, char **argv);

/* Prints a line, in which no name can steer the terminal. */
__attribute__((format(printf, 1, 2))) void command_print(const char *format, ...);

/* A measurement_observer that shows progress on a terminal. */
bool command_progress(const struct disk *disk, unsigned int percent);

/* The disks that use steady and their streams, as tables with no column chosen. */
extern const struct table inventory_disk_table, inventory_stream_table;

/* Each appends to @rows: for the disk @only, or for all if that is NULL. */
enum exit_status inventory_disks(const struct disk *only, struct json_object *rows);
enum exit_status inventory_streams(const struct disk *only, struct json_object *rows);

/* The same, but these say nothing, and return 0 or -errno. */
int inventory_read_disks(const struct disk *only, struct json_object *rows);
int inventory_read_streams(const struct disk *only, struct json_object *rows);

/*
 * A new array with one row for each stream of @legs, the inventory's rows of all disks.
 * Unless @only is NULL, it has just the streams with a leg on that disk.
 */
struct json_object *legs_join(struct json_object *legs, const struct disk *only);

/* Appends a row for each enabled disk, even one that is not attached. */
enum exit_status enabled_disks_list(struct json_object *rows);

/* Warns of each that is not ready, or of @only unless that is NULL. Returns whether it did. */
bool enabled_disks_warn(const struct disk *only);

/* Prints all of them, and fails if one has. */
enum exit_status enabled_disks_check(bool json);

enum use {
	USE_NONE = 0,
	USE_READING = 1 << 0,
	USE_RECORDING = 1 << 1,
	USE_BOTH = USE_READING | USE_RECORDING,
};

/* Something that stands in the way of a guarantee, or is only worth knowing. */
struct finding {
	/* A fixed word, for programs. */
	const char *kind;
	enum use prevents;
	enum exit_status status;
	char *text;
	/* A command for a shell, or NULL. */
	char *fix;
};

struct diagnosis {
	/* What was asked about. */
	enum use uses;
	struct volumes volumes;
	struct disk_set disks;
	struct finding *findings;
	size_t count;
	/* The highest rate that would fit now on every volume; 0 if that is not known. */
	uint64_t reading_fit;
	uint64_t recording_fit;
};

#define for_each_finding(each, diagnosis)                          \
	for (const struct finding *(each) = (diagnosis)->findings; \
	     (each) < (diagnosis)->findings + (diagnosis)->count; (each)++)

/* Of a file or a directory, for the caller. Free @diagnosis even if this fails. */
enum exit_status diagnosis_make(struct diagnosis *diagnosis, const char *path, enum use uses);
void diagnosis_free(struct diagnosis *diagnosis);

/* That of the first finding that prevents any of @uses. */
enum exit_status diagnosis_exit_status(const struct diagnosis *diagnosis, enum use uses);

/* What the commands print at length. */

/* Writes the inventory's rows in Prometheus' text format. */
void metrics_write(FILE *out, struct json_object *enabled, struct json_object *disks,
		   struct json_object *legs);

/* Prints what `steadyctl plan` has found. */

struct plan_output_style {
	bool json;
	/* Leave the table out. */
	bool summary;
};

/* @richer is the capacity with twice the memory, or NULL. */
enum exit_status plan_output_capacity(const struct machine *machine, const struct mix *mix,
				      const struct capacity *capacity,
				      const struct capacity *richer,
				      struct plan_output_style style);

enum exit_status plan_output_replay(const struct machine *machine, const struct replay *replay,
				    struct plan_output_style style);

/* Prints a profile as tables for a person to read. */
enum exit_status chart_profile(const struct profile *profile);

/* Prints a profile's curves as an SVG document. */
void plot_profile(const struct profile *profile);

/* Says why reserving @path failed with @error, and what to do next. */
enum exit_status refusal_explain(const char *path, const struct steady_reserve *request, int error);

#endif
