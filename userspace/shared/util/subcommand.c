// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "shared/util/subcommand.h"

#define SEE_HELP "; see 'steadyctl %s --help'"

/* An option whose value is a character has that as its short form. */
static void short_forms(const struct option *options, char *letters)
{
	*letters++ = ':';
	for (; options->name; options++) {
		if (options->val > CHAR_MAX)
			continue;
		*letters++ = (char)options->val;
		if (options->has_arg)
			*letters++ = ':';
	}
	*letters = '\0';
}

int command_option(const struct command *command, int argc, char **argv,
		   const struct option *options)
{
	char letters[2 * CHAR_MAX];
	int option;

	short_forms(options, letters);
	option = getopt_long(argc, argv, letters, options, NULL);
	switch (option) {
	case 'h':
		command->help();
		exit(command_finish(EXIT_OK));
	case ':':
		exit(fail(EXIT_USAGE, "%s needs a value" SEE_HELP, argv[optind - 1],
			  command->name));
	case '?':
		if (optopt && optopt <= CHAR_MAX && argv[optind - 1][1] != '-')
			exit(fail(EXIT_USAGE, "unknown option -%c" SEE_HELP, optopt,
				  command->name));
		exit(fail(EXIT_USAGE, "unknown option %s" SEE_HELP, argv[optind - 1],
			  command->name));
	default:
		return option;
	}
}

enum exit_status command_operand(const struct command *command, int argc, char **argv,
				 const char *what, const char **operand)
{
	*operand = argv[optind];
	if (optind == argc)
		return fail(EXIT_USAGE, "%s needs a %s" SEE_HELP, command->name, what,
			    command->name);
	if (optind + 1 < argc)
		return fail(EXIT_USAGE, "%s takes one %s, and '%s' is a second" SEE_HELP,
			    command->name, what, argv[optind + 1], command->name);
	return EXIT_OK;
}

enum exit_status command_finish(enum exit_status status)
{
	if ((fflush(stdout) || ferror(stdout)) && !status)
		return fail_errno(errno, "cannot write the output");
	return status;
}
