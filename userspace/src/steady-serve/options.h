/* SPDX-License-Identifier: GPL-2.0 */
/* What the server was started with. */
#ifndef STEADY_SERVE_OPTIONS_H
#define STEADY_SERVE_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/util/alloc.h"
#include "shared/util/report.h"
#include "shared/util/thread.h"

struct options {
	const char *root, *listen, *user, *cache, *token_file;
	int64_t pause_ns, linger_ns;
	uint64_t connections, client_connections, index_memory;
	bool is_strict;
	struct words hosts;
};

/* They do not change once threads run. */
extern struct options options;

/* Exits after --help and --version. */
enum exit_status options_parse(int argc, char **argv);

#endif
