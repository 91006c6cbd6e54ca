/* SPDX-License-Identifier: GPL-2.0 */
/* What the server was started with. */
#ifndef STEADY_SERVE_OPTIONS_H
#define STEADY_SERVE_OPTIONS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "shared/util/alloc.h"
#include "shared/util/report.h"

struct options {
	const char *root, *listen, *user, *cache, *token_file;
	int64_t pause_ns, linger_ns;
	uint64_t connections, client_connections, index_memory;
	bool is_strict;
	struct words hosts;

	/* For striped titles. The round is 0 unless it is given. */
	struct words depots;
	const char *cluster, *node, *peer_listen, *advertise, *profile;
	int64_t round_ns, wait_ns;
	uint64_t network_rate;
	bool redirects, has_no_spares;
};

/* They do not change once threads run. */
extern struct options options;

/* The server is shutting down. */
extern atomic_bool stopping;

/* Exits after --help and --version. */
enum exit_status options_parse(int argc, char **argv);

#endif
