// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steady-serve/options.h"
#include "src/steady-serve/wish.h"
#include "cluster/stripe/stripe.h"

#define CONNECTIONS_MAX 16384
#define SEE_HELP "; see 'steady-serve --help'"

#define HOST_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._:[]"

enum {
	OPTION_ROUND = 0x100,
	OPTION_WAIT,
	OPTION_NO_SPARES,
	OPTION_NETWORK_RATE,
	OPTION_PROFILE,
	OPTION_NODE,
	OPTION_PEER_LISTEN,
	OPTION_ADVERTISE,
	OPTION_REDIRECT,
};

struct options options = {
	.listen = "127.0.0.1:8080",
	.pause_ns = 300 * NSEC_PER_SEC,
	.linger_ns = 10 * NSEC_PER_SEC,
	.connections = 1024,
	.index_memory = 256 * MIB,
	.peer_listen = "127.0.0.1:0",
	.wait_ns = 10 * NSEC_PER_SEC,
};

atomic_bool stopping;

static void help(void)
{
	puts("Usage: steady-serve --root DIRECTORY [OPTION]...\n"
	     "Serve media files over HTTP, each playback with a reservation on its disk.\n"
	     "\n"
	     "  -r, --root DIRECTORY        what to serve\n"
	     "  -l, --listen HOST:PORT      default 127.0.0.1:8080; port 0 is any free one\n"
	     "      --host NAME             answer to this name too, as behind a proxy; repeatable\n"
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
	     "  -V, --version               show the version\n"
	     "\n"
	     "For striped titles:\n"
	     "  -d, --depot DIRECTORY       holds their parts; give one on each disk\n"
	     "      --round DURATION        of the schedule, without --cluster (default 2s)\n"
	     "      --wait DURATION         the longest delay of a start (default 10s)\n"
	     "      --no-spares             keep no room on second copies, unless a client asks\n"
	     "      --network-rate RATE     the most that they may take of the link, each way\n"
	     "      --profile FILE          plan for each depot by this, not by its disk's profile\n"
	     "\n"
	     "For several machines; then --root may be left out:\n"
	     "  -C, --cluster FILE          the cluster's settings\n"
	     "      --node NAME             default: the host's name\n"
	     "      --peer-listen HOST:PORT for other nodes (default: a free port on loopback)\n"
	     "      --advertise HOST        by which others reach it (default: as it listens)\n"
	     "      --redirect              send new clients to the least loaded node");
}

static enum exit_status take_striping(int option)
{
	switch (option) {
	case 'd':
		words_add(&options.depots, optarg);
		return EXIT_OK;
	case OPTION_ROUND:
		return parse_round(optarg, &options.round_ns);
	case OPTION_WAIT:
		return parse_wait(optarg, &options.wait_ns);
	case OPTION_NETWORK_RATE:
		return parse_rate(optarg, &options.network_rate);
	case OPTION_NO_SPARES:
		options.has_no_spares = true;
		return EXIT_OK;
	case OPTION_REDIRECT:
		options.redirects = true;
		return EXIT_OK;
	case OPTION_PROFILE:
		options.profile = optarg;
		return EXIT_OK;
	case OPTION_NODE:
		options.node = optarg;
		return EXIT_OK;
	case OPTION_PEER_LISTEN:
		options.peer_listen = optarg;
		return EXIT_OK;
	case OPTION_ADVERTISE:
		options.advertise = optarg;
		return *optarg && !optarg[strspn(optarg, HOST_LETTERS)] &&
				       strlen(optarg) < NAME_MAX ?
			       EXIT_OK :
			       fail(EXIT_USAGE, "--advertise takes a host's name or address");
	default:
		options.cluster = optarg;
		return EXIT_OK;
	}
}

static enum exit_status take(int option, const char *word)
{
	if (option == 'd' || option == 'C' || option >= OPTION_ROUND)
		return take_striping(option);

	switch (option) {
	case 'r':
		options.root = optarg;
		return EXIT_OK;
	case 'l':
		options.listen = optarg;
		return EXIT_OK;
	case 'H':
		words_add(&options.hosts, optarg);
		return EXIT_OK;
	case 'u':
		options.user = optarg;
		return EXIT_OK;
	case 'c':
		options.cache = optarg;
		return EXIT_OK;
	case 't':
		options.token_file = optarg;
		return EXIT_OK;
	case 's':
		options.is_strict = true;
		return EXIT_OK;
	case 'P':
		return parse_duration(optarg, &options.pause_ns);
	case 'L':
		return parse_duration(optarg, &options.linger_ns);
	case 'N':
		return parse_count("the number of connections", optarg, 1, CONNECTIONS_MAX,
				   &options.connections);
	case 'O':
		return parse_count("the number of connections", optarg, 1, CONNECTIONS_MAX,
				   &options.client_connections);
	case 'M':
		return parse_size(optarg, &options.index_memory);
	case 'h':
		help();
		exit(EXIT_OK);
	case 'V':
		puts("steady-serve " STEADY_VERSION);
		exit(EXIT_OK);
	case ':':
		return fail(EXIT_USAGE, "%s needs a value" SEE_HELP, word);
	default:
		return fail(EXIT_USAGE, "unknown option %s" SEE_HELP, word);
	}
}

enum exit_status options_parse(int argc, char **argv)
{
	static const struct option known[] = {
		{ "root", required_argument, NULL, 'r' },
		{ "listen", required_argument, NULL, 'l' },
		{ "host", required_argument, NULL, 'H' },
		{ "user", required_argument, NULL, 'u' },
		{ "cache", required_argument, NULL, 'c' },
		{ "token-file", required_argument, NULL, 't' },
		{ "strict", no_argument, NULL, 's' },
		{ "pause", required_argument, NULL, 'P' },
		{ "linger", required_argument, NULL, 'L' },
		{ "connections", required_argument, NULL, 'N' },
		{ "client-connections", required_argument, NULL, 'O' },
		{ "index-memory", required_argument, NULL, 'M' },
		{ "depot", required_argument, NULL, 'd' },
		{ "round", required_argument, NULL, OPTION_ROUND },
		{ "wait", required_argument, NULL, OPTION_WAIT },
		{ "no-spares", no_argument, NULL, OPTION_NO_SPARES },
		{ "network-rate", required_argument, NULL, OPTION_NETWORK_RATE },
		{ "profile", required_argument, NULL, OPTION_PROFILE },
		{ "cluster", required_argument, NULL, 'C' },
		{ "node", required_argument, NULL, OPTION_NODE },
		{ "peer-listen", required_argument, NULL, OPTION_PEER_LISTEN },
		{ "advertise", required_argument, NULL, OPTION_ADVERTISE },
		{ "redirect", no_argument, NULL, OPTION_REDIRECT },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	enum exit_status status = EXIT_OK;
	int option;

	while (!status &&
	       (option = getopt_long(argc, argv, ":r:l:u:c:t:sd:C:hV", known, NULL)) >= 0)
		status = take(option, argv[optind - 1]);
	if (!status && optind < argc)
		return fail(EXIT_USAGE, "'%s' is no option" SEE_HELP, argv[optind]);
	if (!status && options.cluster && options.round_ns)
		return fail(EXIT_USAGE, "a cluster's round is set in its file, not by --round");
	if (!status && !options.root && (!options.cluster || options.token_file))
		return fail(EXIT_USAGE, "say what to serve, with --root DIRECTORY" SEE_HELP);
	return status;
}
