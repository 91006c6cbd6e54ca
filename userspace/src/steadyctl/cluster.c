// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "shared/util/text.h"
#include "shared/util/units.h"
#include "src/steadyctl/command.h"
#include "src/steadyctl/stripes.h"
#include "cluster/stripe/stripe.h"

#define CLUSTER_FILE "/etc/steady/cluster.conf"
#define ROUNDS_MAX 48

static void help(void)
{
	puts("Usage: steadyctl cluster [OPTION]... [ACTION NAME]\n"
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
	     "  -J, --json             print JSON");
}

static enum exit_status take_option(struct stripes_job *job, int option)
{
	if (option == 'r')
		return parse_count("the number of rounds", optarg, 1, ROUNDS_MAX, &job->rounds);
	if (option == 'C')
		job->cluster = optarg;
	else if (option == 'd')
		words_add(&job->depots, alloc_printf("%s", optarg));
	job->does_not_wait |= option == 'n';
	job->as_json |= option == 'J';
	return EXIT_OK;
}

static enum exit_status act(struct stripes_job *job, int count, char **operands)
{
	static const char *const actions[] = { "drain", "resume", "remove", NULL };
	static const enum stripes_task tasks[] = { STRIPES_DRAIN, STRIPES_RESUME, STRIPES_REMOVE };
	unsigned int action;

	if (!count)
		return stripes_do(STRIPES_SHOW, job);
	if (parse_word("the action", operands[0], actions, &action))
		return EXIT_USAGE;
	if (count != 2)
		return fail(EXIT_USAGE, "%s takes one name; see 'steadyctl cluster --help'",
			    operands[0]);
	job->from = operands[1];
	if (tasks[action] == STRIPES_REMOVE && text_ends_with(job->from, STRIPE_SUFFIX))
		job->cluster = NULL;
	return stripes_do(tasks[action], job);
}

static enum exit_status run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "cluster", required_argument, NULL, 'C' },
		{ "depot", required_argument, NULL, 'd' },
		{ "rounds", required_argument, NULL, 'r' },
		{ "no-wait", no_argument, NULL, 'n' },
		{ "json", no_argument, NULL, 'J' },
		COMMAND_OPTIONS_END,
	};
	struct stripes_job job = { CLUSTER_FILE, .rounds = 8 };
	enum exit_status status = EXIT_OK;
	int option;

	while (!status && (option = command_option(&cluster_command, argc, argv, options)) >= 0)
		status = take_option(&job, option);
	status = status ?: act(&job, argc - optind, argv + optind);
	words_free(&job.depots);
	return status;
}

const struct command cluster_command = {
	.name = "cluster",
	.summary = "show the nodes, titles and schedule of several servers",
	.run = run,
	.help = help,
};
