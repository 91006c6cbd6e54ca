// SPDX-License-Identifier: GPL-2.0
/*
 * The commands for striped titles. They need the server's libraries, so steadyctl hands them to
 * this program: all of "cluster", and "import" and "export" when those name stripes.
 */
#include <locale.h>
#include <signal.h>
#include <stdio.h>

#include "cluster/steady-stripes/tasks.h"
#include "shared/util/subcommand.h"
#include "shared/util/text.h"
#include "shared/util/units.h"

#define CLUSTER_FILE "/etc/steady/cluster.conf"
#define ROUNDS_MAX 48

enum {
	OPTION_COPIES = 0x100,
	OPTION_WIDTH,
	OPTION_ROUND,
};

typedef enum exit_status task_function(struct depot_set *set, const struct stripes_job *job);

static const struct command cluster_command, import_command, export_command;
static struct stripes_job job = { .rounds = 8 };

static const char cluster_help[] =
	"Usage: steadyctl cluster [OPTION]... [ACTION NAME]\n"
	"Show a cluster's nodes, titles and schedule, or do one of these:\n"
	"\n"
	"  drain NODE    move its titles' parts to others, and send it no new clients\n"
	"  resume NODE   end that\n"
	"  remove TITLE  delete a striped title; one that is on this machine alone is\n"
	"                named by its " STRIPE_SUFFIX " file\n"
	"\n"
	"  -C, --cluster FILE     the cluster's settings (default " CLUSTER_FILE ")\n"
	"  -d, --depot DIRECTORY  with remove, where a depot of this machine has moved to\n"
	"  -r, --rounds COUNT     how many of the schedule's to show (default 8)\n"
	"  -n, --no-wait          with drain, return before its playbacks have ended\n"
	"  -J, --json             print JSON";

static const char help[] = "Usage: steady-stripes cluster|import|export [ARGUMENT]...\n"
			   "steadyctl runs this program. See 'steadyctl COMMAND --help'.";

static enum exit_status take_option(int option)
{
	switch (option) {
	case 'r':
		return parse_count("number of rounds", optarg, 1, ROUNDS_MAX, &job.rounds);
	case OPTION_COPIES:
		return parse_count("number of copies", optarg, 1, STRIPE_COPIES_MAX, &job.copies);
	case OPTION_WIDTH:
		return parse_count("width", optarg, 1, STRIPE_WIDTH_MAX, &job.width);
	case OPTION_ROUND:
		return parse_round(optarg, &job.round_ns);
	case 'd':
		words_add(&job.depots, alloc_printf("%s", optarg));
	}
	job.names_fragment |= option == 'f';
	return EXIT_OK;
}

static enum exit_status take_options(const struct command *command, int argc, char **argv,
				     const struct command_option *options)
{
	enum exit_status status = EXIT_OK;
	int option;

	while (!status && (option = command_option(command, argc, argv, options)) >= 0)
		status = take_option(option);
	return status;
}

static enum exit_status run_task(task_function *task)
{
	struct depot_set set;
	enum exit_status status;

	if (task != task_show)
		signal(SIGPIPE, SIG_IGN);
	peer_init();
	status = depot_set_open(&set, &job, task == task_import) ?: task(&set, &job);
	depot_set_close(&set);
	return status;
}

static enum exit_status run_cluster(int argc, char **argv)
{
	static const struct command_option options[] = {
		{ "cluster", 'C', .text = &job.cluster },
		{ "depot", 'd', .has_value = true },
		{ "rounds", 'r', .has_value = true },
		{ "no-wait", 'n', .flag = &job.does_not_wait },
		{ "json", 'J', .flag = &job.as_json },
		{ 0 },
	};
	static const char *const actions[] = { "drain", "resume", "remove", NULL };
	static task_function *const tasks[] = { task_drain, task_resume, task_remove };
	const enum exit_status status = take_options(&cluster_command, argc, argv, options);
	unsigned int action;

	job.cluster = job.cluster ?: CLUSTER_FILE;
	if (status || optind == argc)
		return status ?: run_task(task_show);
	if (parse_word("action", argv[optind], actions, &action))
		return EXIT_USAGE;
	if (argc - optind != 2)
		return fail(EXIT_USAGE, "%s takes one name; see 'steadyctl cluster --help'",
			    argv[optind]);
	job.from = argv[optind + 1];
	if (tasks[action] == task_remove && text_ends_with(job.from, STRIPE_SUFFIX))
		job.cluster = NULL;
	return run_task(tasks[action]);
}

static enum exit_status take_operands(int argc, char **argv)
{
	if (argc - optind != 2)
		return fail(EXIT_USAGE, "%s takes a file and a destination", argv[0]);
	job.from = argv[optind];
	job.to = argv[optind + 1];
	return EXIT_OK;
}

static enum exit_status run_import(int argc, char **argv)
{
	static const struct command_option options[] = {
		{ "layers", 'l', .flag = &job.is_layered },
		{ "fragment", 'f', .has_value = true },
		{ "json", 'J', .flag = &job.as_json },
		{ "depot", 'd', .has_value = true },
		{ "cluster", 'C', .text = &job.cluster },
		{ "copies", OPTION_COPIES, .has_value = true },
		{ "width", OPTION_WIDTH, .has_value = true },
		{ "round", OPTION_ROUND, .has_value = true },
		{ 0 },
	};
	const enum exit_status status =
		take_options(&import_command, argc, argv, options) ?: take_operands(argc, argv);

	if (status)
		return status;
	if (!job.cluster && !job.depots.count)
		return fail(EXIT_USAGE, "--copies, --width and --round need --depot or --cluster");
	if (job.names_fragment)
		return fail(EXIT_USAGE,
			    "a striped title's fragment is a round; give --layers and --round");
	return run_task(task_import);
}

static enum exit_status run_export(int argc, char **argv)
{
	static const struct command_option options[] = {
		{ "depot", 'd', .has_value = true },
		{ "cluster", 'C', .text = &job.cluster },
		{ 0 },
	};

	return take_options(&export_command, argc, argv, options) ?:
		       take_operands(argc, argv)		  ?:
								    run_task(task_export);
}

static const struct command cluster_command = { "cluster", .run = run_cluster, cluster_help };
static const struct command import_command = { "import", .run = run_import, help };
static const struct command export_command = { "export", .run = run_export, help };

int main(int argc, char **argv)
{
	const struct command *const commands[] = { &cluster_command, &import_command,
						   &export_command };

	/* Only for the width of characters: numbers are the same in every locale. */
	setlocale(LC_CTYPE, "");
	for (size_t i = 0; argc > 1 && i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i]->name))
			return command_finish(commands[i]->run(argc - 1, argv + 1));
	return fail(EXIT_USAGE, "steadyctl runs this program; see 'steadyctl cluster --help'");
}
