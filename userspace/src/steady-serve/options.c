// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steady-serve/extension.h"
#include "src/steady-serve/options.h"

#define CONNECTIONS_MAX 16384
/* With those of an extension. */
#define OPTIONS_MAX 64
#define SEE_HELP "; see 'steady-serve --help'"

struct options options = {
	.listen = "127.0.0.1:8080",
	.pause_ns = 300 * NSEC_PER_SEC,
	.linger_ns = 10 * NSEC_PER_SEC,
	.connections = 1024,
	.index_memory = 256 * MIB,
};

const struct extension *extension;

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
	     "  -V, --version               show the version");
	if (extension)
		puts(extension->help);
}

static enum exit_status take(int option, const char *word)
{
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
		if (extension && option != '?')
			return extension->take_option(option, optarg);
		return fail(EXIT_USAGE, "unknown option %s" SEE_HELP, word);
	}
}

enum exit_status options_parse(int argc, char **argv)
{
	static const struct option own[] = {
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
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
	};
	struct option known[OPTIONS_MAX] = { 0 };
	enum exit_status status = EXIT_OK;
	char letters[2 * OPTIONS_MAX];
	int option;

	memcpy(known, own, sizeof(own));
	for (size_t i = 0; extension && extension->options[i].name; i++)
		known[ARRAY_SIZE(own) + i] = extension->options[i];
	snprintf(letters, sizeof(letters), ":r:l:u:c:t:shV%s",
		 extension ? extension->short_options : "");

	while (!status && (option = getopt_long(argc, argv, letters, known, NULL)) >= 0)
		status = take(option, argv[optind - 1]);
	if (!status && optind < argc)
		return fail(EXIT_USAGE, "'%s' is no option" SEE_HELP, argv[optind]);
	if (!status && extension)
		status = extension->check_options();
	if (!status && !options.root &&
	    (options.token_file || !extension || !extension->served_name()))
		return fail(EXIT_USAGE, "say what to serve, with --root DIRECTORY" SEE_HELP);
	return status;
}
