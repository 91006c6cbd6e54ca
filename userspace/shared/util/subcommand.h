/* SPDX-License-Identifier: GPL-2.0 */
/* A command of steadyctl, whether steadyctl runs it or a program that it hands over to. */
#ifndef STEADY_UTIL_SUBCOMMAND_H
#define STEADY_UTIL_SUBCOMMAND_H

#include <getopt.h>
#include <stdint.h>

#include "shared/util/report.h"

struct command {
	const char *name;
	const char *summary;
	/* argv[0] is the command's name. */
	enum exit_status (*run)(int argc, char **argv);
	const char *help;
	/* Prints what follows that, unless it is NULL. */
	void (*more_help)(void);
};

/* A command has at most 62, and then one without a name. --help is added to them. */
struct command_option {
	const char *name;
	/* One that is a character is the short form too. */
	int id;
	bool has_value;
	/* With one of these, the option is stored there. It then needs an id only as a short form. */
	bool *flag;
	const char **text;
	uint64_t *rate;
	int64_t *duration_ns;
};

/*
 * Stores options until it comes to one that has no place. Returns its id, with its value in
 * optarg, or -1 at the end. Exits after --help, or after a wrong option or value.
 */
int command_option(const struct command *command, int argc, char **argv,
		   const struct command_option *options);

/* Takes the one operand that must be left after the options. */
enum exit_status command_operand(const struct command *command, int argc, char **argv,
				 const char *what, const char **operand);

/* Turns a failed write to stdout into a failure. */
enum exit_status command_finish(enum exit_status status);

#endif
