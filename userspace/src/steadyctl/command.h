/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_COMMAND_H
#define STEADY_STEADYCTL_COMMAND_H

#include <getopt.h>

#include "shared/block/disk.h"

struct command {
	const char *name;
	const char *summary;
	/* argv[0] is the command's name. */
	enum exit_status (*run)(int argc, char **argv);
	void (*help)(void);
};

extern const struct command status_command, enable_command, disable_command, profile_command,
	cat_command, record_command, plan_command, run_command, attach_command, rules_command,
	check_command, top_command, metrics_command, index_command, import_command, export_command,
	cluster_command;

/* As main() got it. */
extern char **command_line;

/* Every command's options end with these. */
#define COMMAND_OPTIONS_END                 \
	{ "help", no_argument, NULL, 'h' }, \
	{                                   \
		0                           \
	}

/* getopt_long() for a command. Exits after --help, or after a wrong option. */
int command_option(const struct command *command, int argc, char **argv,
		   const struct option *options);

/* Takes the one operand that must be left after the options. */
enum exit_status command_operand(const struct command *command, int argc, char **argv,
				 const char *what, const char **operand);
enum exit_status command_disk(const struct command *command, int argc, char **argv,
			      struct disk *disk);

/* Turns a failed write to stdout into a failure. */
enum exit_status command_finish(enum exit_status status);

/* A measurement_observer that shows progress on a terminal. */
bool command_progress(const struct disk *disk, unsigned int percent);

#endif
