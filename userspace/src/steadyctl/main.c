// SPDX-License-Identifier: GPL-2.0
#include <locale.h>
#include <string.h>

#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"

static const struct command cluster_command = {
	.name = "cluster",
	.summary = "show the nodes, titles and schedule of several servers",
	.run = command_run_in_stripes,
};

static const struct command *const commands[] = {
	&status_command, &top_command,	  &why_command,	    &metrics_command, &check_command,
	&try_command,	 &enable_command, &disable_command, &profile_command, &run_command,
	&attach_command, &rules_command,  &cat_command,	    &record_command,  &plan_command,
	&index_command,	 &import_command, &export_command,  &cluster_command,
};

static enum exit_status help(void)
{
	puts("Usage: steadyctl [COMMAND] [OPTION]...\n"
	     "Set up disks for guaranteed-rate streams, plan and watch them, and play and record files.\n"
	     "\nCommands:");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);
	puts("\nOptions:\n"
	     "  -h, --help     show this; after a command, show its options\n"
	     "  -V, --version  show the version\n"
	     "\nExit status:\n"
	     "  0  success              4  disk not set up        8  stream late or revoked\n"
	     "  1  other failure        5  not permitted          9  out of space\n"
	     "  2  wrong usage          6  measurement spoiled   10  recorded data lost\n"
	     "  3  no room, or in use   7  unusable profile");
	return EXIT_OK;
}

static enum exit_status dispatch(int argc, char **argv)
{
	const char *word = argc > 1 ? argv[1] : "-";

	if (!strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help"))
		return help();
	if (!strcmp(word, "--version") || !strcmp(word, "-V")) {
		puts("steadyctl " STEADY_VERSION);
		return EXIT_OK;
	}
	if (word[0] == '-')
		return status_command.run(argc, argv);

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(word, commands[i]->name))
			return commands[i]->run(argc - 1, argv + 1);
	return fail(EXIT_USAGE, "unknown command '%s'; see 'steadyctl --help'", word);
}

int main(int argc, char **argv)
{
	/* Only for the width of characters: numbers are the same in every locale. */
	setlocale(LC_CTYPE, "");
	return command_finish(dispatch(argc, argv));
}
