/* SPDX-License-Identifier: GPL-2.0 */
/* A command of steadyctl, whether steadyctl runs it or a program that it hands over to. */
#ifndef STEADY_UTIL_SUBCOMMAND_H
#define STEADY_UTIL_SUBCOMMAND_H

#include <getopt.h>

#include "shared/util/report.h"

struct command {
	const char *name;
	const char *summary;
	/* argv[0] is the command's name. */
	enum exit_status (*run)(int argc, char **argv);
	void (*help)(void);
};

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

/* Turns a failed write to stdout into a failure. */
enum exit_status command_finish(enum exit_status status);

#endif
