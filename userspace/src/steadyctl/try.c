// SPDX-License-Identifier: GPL-2.0
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"
#include "src/steadyctl/try_output.h"

#define DURATION_MIN_NS (2 * NSEC_PER_SEC)
#define DURATION_MAX_NS (600 * NSEC_PER_SEC)
#define COPIES_MAX 64
#define SCANS_MAX 256

enum {
	OPTION_COPIES = CHAR_MAX + 1,
	OPTION_SCANS,
};

static const char help[] =
	"Usage: steadyctl try [OPTION]... PATH\n"
	"Play the files at PATH beside copies and scans, without steady and with it, and then\n"
	"play as many as fit. Print the stalls in a summary that names no file and no machine.\n"
	"It takes about two minutes, only reads, and leaves the disks as they were.\n"
	"\n"
	"  -r, --rate RATE          of each player; 20Mbit/s by default\n"
	"  -n, --players NUMBER     in the comparison; by default 8, or fewer on a slow disk\n"
	"  -d, --duration DURATION  of each half of the comparison; 20s by default\n"
	"      --copies NUMBER      that read files in order; 2 by default\n"
	"      --scans NUMBER       that read at random; 16 by default\n"
	"  -J, --json               print JSON";

static enum exit_status take_option(struct workload *workload, int option)
{
	switch (option) {
	case OPTION_COPIES:
		return parse_count("number of copies", optarg, 0, COPIES_MAX, &workload->copies);
	case OPTION_SCANS:
		return parse_count("number of scans", optarg, 0, SCANS_MAX, &workload->scans);
	default:
		return parse_count("number of players", optarg, 1, EXCERPTS_MAX,
				   &workload->players);
	}
}

static enum exit_status parse(int argc, char **argv, struct workload *workload, bool *json)
{
	const struct command_option options[] = {
		{ "rate", 'r', .rate = &workload->rate },
		{ "players", 'n', .has_value = true },
		{ "duration", 'd', .duration_ns = &workload->duration_ns },
		{ "copies", OPTION_COPIES, .has_value = true },
		{ "scans", OPTION_SCANS, .has_value = true },
		{ "json", 'J', .flag = json },
		{ 0 },
	};
	enum exit_status status = EXIT_OK;
	int option;

	*workload = (struct workload){
		.rate = 2500000, .duration_ns = 20 * NSEC_PER_SEC, .copies = 2, .scans = 16
	};
	while (!status && (option = command_option(&try_command, argc, argv, options)) >= 0)
		status = take_option(workload, option);
	if (!status &&
	    (workload->duration_ns < DURATION_MIN_NS || workload->duration_ns > DURATION_MAX_NS))
		return fail(EXIT_USAGE, "--duration must be from 2s to 10min");
	return status;
}

static enum exit_status judge(const struct trial *trial)
{
	for (enum round_kind kind = ROUND_RESERVED; kind < ROUND_KINDS; kind++)
		if (trial->results[kind].stalled || trial->results[kind].revoked)
			return fail(
				EXIT_LATE,
				"steady did not keep its guarantee on this disk; please report this summary");
	return EXIT_OK;
}

static enum exit_status run(int argc, char **argv)
{
	static struct trial trial;
	const char *path = NULL;
	bool json = false;
	enum exit_status status = parse(argc, argv, &trial.workload, &json);

	if (!status)
		status = command_operand(&try_command, argc, argv, "path", &path);
	if (!status)
		status = trial_run(&trial, path, command_progress);
	if (!status)
		status = try_output(&trial, json);
	if (!status && !fflush(stdout))
		status = judge(&trial);
	trial_free(&trial);
	return status;
}

const struct command try_command = {
	.name = "try",
	.summary = "compare stalls with and without steady on your own disk and files",
	.run = run,
	.help = help,
};
