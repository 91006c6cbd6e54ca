// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "shared/util/subcommand.h"
#include "shared/util/units.h"

#define SEE_HELP "; see 'steadyctl %s --help'"

/* With --help and the end. */
#define OPTIONS_MAX 64
/* Above every id. */
#define FIRST_WITHOUT_ID 0x1000

static int id_of(const struct command_option *options, size_t index)
{
	return options[index].id ?: FIRST_WITHOUT_ID + (int)index;
}

static int next_id(const struct command *command, int argc, char **argv,
		   const struct command_option *options)
{
	struct option names[OPTIONS_MAX] = { { "help", no_argument, NULL, 'h' } };
	char letters[2 * OPTIONS_MAX] = ":h", *end = letters + 2;
	int option;

	for (size_t i = 0; options[i].name; i++) {
		const struct command_option *each = &options[i];
		const bool has_value =
			each->has_value || each->text || each->rate || each->duration_ns;

		names[i + 1] = (struct option){ each->name, has_value, NULL, id_of(options, i) };
		if (id_of(options, i) <= CHAR_MAX)
			end += sprintf(end, "%c%s", each->id, has_value ? ":" : "");
	}
	option = getopt_long(argc, argv, letters, names, NULL);
	switch (option) {
	case 'h':
		puts(command->help);
		if (command->more_help)
			command->more_help();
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

int command_option(const struct command *command, int argc, char **argv,
		   const struct command_option *options)
{
	for (int id; (id = next_id(command, argc, argv, options)) >= 0;) {
		const struct command_option *option = options;

		while (id_of(options, option - options) != id)
			option++;
		if (option->flag)
			*option->flag = true;
		else if (option->text)
			*option->text = optarg;
		else if (!option->rate && !option->duration_ns)
			return id;
		else if (option->rate ? parse_rate(optarg, option->rate) :
					parse_duration(optarg, option->duration_ns))
			exit(EXIT_USAGE);
	}
	return -1;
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
