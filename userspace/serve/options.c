// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/units.h"
#include "common/util.h"
#include "serve/options.h"

#define CONNECTIONS_MAX 16384
#define SEE_HELP "; see 'steady-serve --help'"

struct options options = {
	.listen = "127.0.0.1:8080",
	.pause_ns = 300 * NSEC_PER_SEC,
	.linger_ns = 10 * NSEC_PER_SEC,
	.connections = 1024,
	.index_memory = 256 * MIB,
};

atomic_bool stopping;

static void help(void)
{
	puts("Usage: steady-serve --root DIRECTORY [OPTION]...\n"
	     "Serve media files over HTTP, each playback with a reservation on its disk.\n"
	     "\n"
	     "  -r, --root DIRECTORY        what to serve\n"
	     "  -l, --listen HOST:PORT      default 127.0.0.1:8080; port 0 is any free one\n"
	     "  -u, --user NAME             whom to run as, if started as root\n"
	     "  -c, --cache DIRECTORY       for the indexes that it makes\n"
	     "  -t, --token-file FILE       allow recording by PUT, with the token in FILE\n"
	     "  -s, --strict                answer 503 where a disk can guarantee nothing\n"
	     "      --pause DURATION        drop a client that has stopped for so long (default 5min)\n"
	     "      --linger DURATION       keep a reservation so long between ranges (default 10s)\n"
	     "      --connections N         in all (default 1024)\n"
	     "      --client-connections N  from one address (default: no more than that)\n"
	     "      --index-memory SIZE     for the indexes of titles not playing (default 256MiB)\n"
	     "  -h, --help                  show this\n"
	     "  -V, --version               show the version");
}

static enum outcome take(int option, const char *word)
{
	switch (option) {
	case 'r':
		options.root = optarg;
		return OUTCOME_OK;
	case 'l':
		options.listen = optarg;
		return OUTCOME_OK;
	case 'u':
		options.user = optarg;
		return OUTCOME_OK;
	case 'c':
		options.cache = optarg;
		return OUTCOME_OK;
	case 't':
		options.token_file = optarg;
		return OUTCOME_OK;
	case 's':
		options.is_strict = true;
		return OUTCOME_OK;
	case 'P':
		return parse_duration(optarg, &options.pause_ns);
	case 'L':
		return parse_duration(optarg, &options.linger_ns);
	case 'N':
		return parse_count("the number of connections", optarg, 1, CONNECTIONS_MAX,
				   &options.connections);
	case 'C':
		return parse_count("the number of connections", optarg, 1, CONNECTIONS_MAX,
				   &options.client_connections);
	case 'M':
		return parse_size(optarg, &options.index_memory);
	case 'h':
		help();
		exit(OUTCOME_OK);
	case 'V':
		puts("steady-serve " STEADY_VERSION);
		exit(OUTCOME_OK);
	case ':':
		return fail(OUTCOME_USAGE, "%s needs a value" SEE_HELP, word);
	default:
		return fail(OUTCOME_USAGE, "unknown option %s" SEE_HELP, word);
	}
}

enum outcome options_parse(int argc, char **argv)
{
	static const struct option known[] = {
		{ "root", required_argument, NULL, 'r' },
		{ "listen", required_argument, NULL, 'l' },
		{ "user", required_argument, NULL, 'u' },
		{ "cache", required_argument, NULL, 'c' },
		{ "token-file", required_argument, NULL, 't' },
		{ "strict", no_argument, NULL, 's' },
		{ "pause", required_argument, NULL, 'P' },
		{ "linger", required_argument, NULL, 'L' },
		{ "connections", required_argument, NULL, 'N' },
		{ "client-connections", required_argument, NULL, 'C' },
		{ "index-memory", required_argument, NULL, 'M' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	enum outcome outcome = OUTCOME_OK;
	int option;

	while (!outcome && (option = getopt_long(argc, argv, ":r:l:u:c:t:shV", known, NULL)) >= 0)
		outcome = take(option, argv[optind - 1]);
	if (!outcome && optind < argc)
		return fail(OUTCOME_USAGE, "'%s' is no option" SEE_HELP, argv[optind]);
	if (!outcome && !options.root)
		return fail(OUTCOME_USAGE, "say what to serve, with --root DIRECTORY" SEE_HELP);
	return outcome;
}
