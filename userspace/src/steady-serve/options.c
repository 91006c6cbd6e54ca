// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shared/util/alloc.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steady-serve/options.h"

#define CONNECTIONS_MAX 16384
#define INDEX_MEMORY_DIVISOR 16
#define INDEX_MEMORY_MAX (256 * MIB)
/* With those of an extension. */
#define OPTIONS_MAX 64
#define SEE_HELP "; see 'steady-serve --help'"

struct options options = {
	.listen = "127.0.0.1:8080",
	.pause_ns = 300 * NSEC_PER_SEC,
	.linger_ns = 10 * NSEC_PER_SEC,
	.connections = 1024,
};

const struct extension *extension;

static uint64_t default_index_memory(void)
{
	return MIN(physical_memory_bytes() / INDEX_MEMORY_DIVISOR, INDEX_MEMORY_MAX) / MIB * MIB;
}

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
	     "      --client-connections N  from one address (default: no more than that)");
	printf("      --index-memory SIZE     for the indexes of titles not playing (default %" PRIu64
	       "MiB)\n",
	       default_index_memory() / MIB);
	puts("  -h, --help                  show this\n"
	     "  -V, --version               show the version");
	if (extension)
		puts(extension->help);
}

static enum exit_status parse_connections(const char *text, uint64_t *count)
{
	return parse_count("number of connections", text, 1, CONNECTIONS_MAX, count);
}

static const struct server_option own_options[] = {
	{ "root", 'r', .text = &options.root },
	{ "listen", 'l', .text = &options.listen },
	{ "host", .words = &options.hosts },
	{ "user", 'u', .text = &options.user },
	{ "cache", 'c', .text = &options.cache },
	{ "token-file", 't', .text = &options.token_file },
	{ "strict", 's', .flag = &options.is_strict },
	{ "pause", .time = &options.pause_ns, parse_duration },
	{ "linger", .time = &options.linger_ns, parse_duration },
	{ "connections", .number = &options.connections, parse_connections },
	{ "client-connections", .number = &options.client_connections, parse_connections },
	{ "index-memory", .number = &options.index_memory, parse_size },
	{ "help", .letter = 'h' },
	{ "version", .letter = 'V' },
};

/* The extension's come after the server's own. NULL comes after the last. */
static const struct server_option *option_at(size_t index)
{
	if (index < ARRAY_SIZE(own_options))
		return &own_options[index];
	index -= ARRAY_SIZE(own_options);
	return extension && extension->options[index].name ? &extension->options[index] : NULL;
}

static enum exit_status store(const struct server_option *option, char *value)
{
	if (option->time)
		return option->parse_time(value, option->time);
	if (option->number)
		return option->parse_number(value, option->number);
	if (option->words)
		words_add(option->words, value);
	else if (option->text)
		*option->text = value;
	else
		*option->flag = true;
	return option->check ? option->check(value) : EXIT_OK;
}

static enum exit_status take(const struct option *known, int code, const char *word)
{
	switch (code) {
	case 'h':
		help();
		exit(EXIT_OK);
	case 'V':
		puts("steady-serve " STEADY_VERSION);
		exit(EXIT_OK);
	case ':':
		return fail(EXIT_USAGE, "%s needs a value" SEE_HELP, word);
	}
	for (size_t i = 0; known[i].name; i++)
		if (known[i].val == code)
			return store(option_at(i), optarg);
	return fail(EXIT_USAGE, "unknown option %s" SEE_HELP, word);
}

enum exit_status options_parse(int argc, char **argv)
{
	struct option known[OPTIONS_MAX] = { 0 };
	char letters[2 * OPTIONS_MAX] = ":";
	const struct server_option *option;
	enum exit_status status = EXIT_OK;
	int code;

	options.index_memory = default_index_memory();
	for (int i = 0; (option = option_at(i)); i++) {
		const bool has_value =
			option->text || option->words || option->time || option->number;

		known[i] = (struct option){ option->name, has_value, NULL,
					    option->letter ?: UCHAR_MAX + 1 + i };
		if (option->letter)
			sprintf(strchr(letters, '\0'), has_value ? "%c:" : "%c", option->letter);
	}
	while (!status && (code = getopt_long(argc, argv, letters, known, NULL)) >= 0)
		status = take(known, code, argv[optind - 1]);
	if (!status && optind < argc)
		return fail(EXIT_USAGE, "'%s' is no option" SEE_HELP, argv[optind]);
	if (!status && extension)
		status = extension->check_options();
	if (!status && !options.root &&
	    (options.token_file || !extension || !extension->served_name()))
		return fail(EXIT_USAGE, "say what to serve, with --root DIRECTORY" SEE_HELP);
	return status;
}
