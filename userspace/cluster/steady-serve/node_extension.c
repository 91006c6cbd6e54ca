// SPDX-License-Identifier: GPL-2.0
/* Makes steady-serve a node: the options of striping and the cluster, and the hooks that run it. */
#include <limits.h>

#include "cluster/node/holding.h"
#include "cluster/node/services.h"
#include "cluster/node/striped_title.h"
#include "cluster/steady-serve/striped_source.h"
#include "shared/util/units.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/html.h"
#include "src/steady-serve/options.h"

#define HOST_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._:[]"

static const char help[] =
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
	"      --redirect              send new clients to the least loaded node";

static struct node_config config = { .peer_listen = "127.0.0.1:0", .wait_ns = 10 * NSEC_PER_SEC };

static enum exit_status check_host(const char *host)
{
	if (*host && !host[strspn(host, HOST_LETTERS)] && strlen(host) < NAME_MAX)
		return EXIT_OK;
	return fail(EXIT_USAGE, "--advertise takes a host's name or address");
}

static const struct server_option node_options[] = {
	{ "depot", 'd', .words = &config.depots },
	{ "round", .time = &config.round_ns, parse_round },
	{ "wait", .time = &config.wait_ns, parse_wait },
	{ "no-spares", .flag = &config.has_no_spares },
	{ "network-rate", .number = &config.network_rate, parse_rate },
	{ "profile", .text = &config.profile },
	{ "cluster", 'C', .text = &config.cluster },
	{ "node", .text = &config.name },
	{ "peer-listen", .text = &config.peer_listen },
	{ "advertise", .text = &config.advertise, .check = check_host },
	{ "redirect", .flag = &config.redirects },
	{ 0 },
};

static enum exit_status check_options(void)
{
	if (config.cluster && config.round_ns)
		return fail(EXIT_USAGE, "a cluster's round is set in its file, not by --round");
	return EXIT_OK;
}

static const char *served_name(void)
{
	return config.cluster ? conf.name : NULL;
}

static enum exit_status prepare(const char *address)
{
	hosts_add(config.advertise);
	config.pause_ns = options.pause_ns;
	config.is_strict = options.is_strict;
	return node_prepare(&config, address);
}

static void put_node(FILE *out, struct json_object *row)
{
	html_cell(out, row_text(row, "name"));
	html_cell(out, !row_number(row, "ready")   ? row_text(row, "cause") :
		       row_number(row, "draining") ? "being drained" :
						     "ready");
	html_count(out, row_number(row, "nodes"));
	html_count(out, row_number(row, "depots"));
	html_count(out, row_number(row, "claims"));
}

static const struct html_section node_section = {
	"node", "Striped titles",
	"<th>This node<th>State<th class=n>Nodes<th class=n>Depots here<th class=n>Playbacks on all",
	NULL, put_node
};

static const struct extension node_extension = {
	.options = node_options,
	.help = help,
	.check_options = check_options,
	.served_name = served_name,
	.prepare = prepare,
	.start = node_start,
	.tick = holds_tick,
	.source = &striped_source,
	.list = striped_title_list,
	.describe = node_describe,
	.section = &node_section,
	.stop = node_stop,
};

__attribute__((constructor)) static void register_node(void)
{
	extension = &node_extension;
}
