/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_COMMAND_H
#define STEADY_STEADYCTL_COMMAND_H

#include "shared/block/disk.h"
#include "shared/util/subcommand.h"

extern const struct command status_command, enable_command, disable_command, profile_command,
	cat_command, record_command, plan_command, run_command, attach_command, rules_command,
	check_command, top_command, metrics_command, index_command, import_command, export_command;

enum exit_status command_disk(const struct command *command, int argc, char **argv,
			      struct disk *disk);

/* Has steady-stripes run the command, with all of its arguments. Returns only if that fails. */
enum exit_status command_run_in_stripes(int argc, char **argv);

/* A measurement_observer that shows progress on a terminal. */
bool command_progress(const struct disk *disk, unsigned int percent);

#endif
