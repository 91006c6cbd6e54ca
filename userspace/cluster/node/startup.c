// SPDX-License-Identifier: GPL-2.0
/* Starting and stopping a node's threads and its port for peers. */
#include <stdio.h>
#include <unistd.h>

#include "cluster/node/cluster_clock.h"
#include "cluster/node/feed.h"
#include "cluster/node/holding.h"
#include "cluster/node/services.h"
#include "cluster/protocol/view.h"
#include "cluster/stripe/depot.h"
#include "shared/block/settings.h"
#include "shared/block/stack.h"
#include "shared/profile/store.h"
#include "shared/title/files.h"
#include "shared/util/clock.h"

/* A stack carries about as much as one of its disks. */
static bool find_disk(const struct depot *depot, struct disk *disk)
{
	struct disk_set disks = { 0 };
	struct stat status;

	if (fstat(depot->fd, &status) || disk_from_number(disk, status.st_dev))
		return false;
	stack_guess_disks(disk, &disks);
	if (disks.count)
		*disk = disks.items[0];
	disk_set_free(&disks);
	return true;
}

/* Describes a depot, with the cost that its disk's profile and settings make. */
static enum exit_status find_cost(const struct depot *depot, struct member_depot *result,
				  struct profile *profile)
{
	struct steady_params params = steady_default_params();
	struct disk disk = { 0 };
	const bool has_disk = find_disk(depot, &disk);
	const struct settings settings = has_disk ? settings_read(&disk) : (struct settings){ 0 };
	enum exit_status status = settings_apply(&settings, &params, &(__u64){ 0 });
	bool is_found = node.config.profile;

	*result = (struct member_depot){ .id = depot->id };
	snprintf(result->label, sizeof(result->label), "%s", depot->path);
	if (settings.has[SETTING_USER_TIME])
		params.user_time_percent = settings.values[SETTING_USER_TIME];
	if (!status && node.config.profile)
		status = store_read_file(node.config.profile, profile);
	else if (!status && has_disk)
		status = store_fetch(&disk, profile, &is_found);
	if (status)
		return status;

	params.curve = &profile->curve;
	if (is_found)
		result->cost = disk_cost_of(&params, conf.round_ns);
	else
		report("warning: the disk of %s has no stored profile, so the schedule cannot plan for it; "
		       "run 'steadyctl enable', and start again",
		       depot->path);
	return EXIT_OK;
}

static pthread_t threads[3];
static size_t nr_threads;

/* @address is one that is listened on, as HOST:PORT. */
static enum exit_status make_url(char *url, const char *scheme, const char *address)
{
	const char *host = node.config.advertise;

	if (!host && (!strncmp(address, "0.0.0.0:", 8) || !strncmp(address, "[::]:", 5)))
		return fail(EXIT_USAGE, "others cannot connect to %s; add --advertise HOST",
			    address);
	if (!host)
		snprintf(url, URL_SIZE, "%s://%s", scheme, address);
	else
		snprintf(url, URL_SIZE,
			 strchr(host, ':') && *host != '[' ? "%s://[%s]%s" : "%s://%s%s", scheme,
			 host, strrchr(address, ':'));
	return EXIT_OK;
}

static enum exit_status take_name(void)
{
	char host[HOST_NAME_MAX + 1] = "";

	gethostname(host, sizeof(host) - 1);
	snprintf(node.self.peer.name, RESOURCE_NAME_SIZE, "%.63s",
		 node.config.name ?:
			 *host	  ? host :
				    "local");
	return node.is_clustered ? conf_check_name("node", node.config.name ?: host) : EXIT_OK;
}

static enum exit_status prepare_cluster(const char *client_address)
{
	char address[ADDRESS_SIZE];
	enum exit_status status = conf_load(node.config.cluster);

	if (!status && conf.peers.ca && !conf.peers.key)
		status = fail(EXIT_USAGE,
			      "%s has tls-ca, so a node needs tls-certificate and tls-key",
			      node.config.cluster);
	status = status ?: peer_server_open(address);
	if (status)
		return status;
	secrets_add(conf.secret_file, conf.secret.text);
	secrets_add(conf.peers.key, NULL);
	secrets_add(conf.etcd_trust.key, NULL);
	/* A URL of etcd may have a password in it. */
	secrets_add(node.config.cluster, NULL);
	return make_url(node.self.url, "http", client_address) ?:
		       make_url(node.self.peer.url, conf.peers.key ? "https" : "http", address);
}

enum exit_status node_prepare(const struct node_config *config, const char *client_address)
{
	enum exit_status status;

	node.config = *config;
	peer_init();
	view_init(&node.view);
	cluster_clock_init();
	node.is_clustered = node.config.cluster;
	conf.round_ns = node.config.round_ns ?: conf.round_ns;
	status = take_name() ?: node.is_clustered ? prepare_cluster(client_address) : EXIT_OK;
	node.self.peer.life = own_life;
	node.self.round_ns = conf.round_ns;
	node.self.network_rate = node.config.network_rate;
	return status;
}

static enum exit_status start_thread(void *(*work)(void *))
{
	const int ret = pthread_create(&threads[nr_threads], NULL, work, NULL);

	nr_threads += !ret;
	return ret ? fail_errno(ret, "cannot start a thread") : EXIT_OK;
}

static void stand_alone(void)
{
	struct etcd_entry entry = { alloc_printf(KEY_NODES "%s", node.self.peer.name),
				    member_to_json(&node.self), 1, 1 };

	view_apply(&node.view, &entry);
	json_object_put(entry.value);
	free(entry.key);
}

enum exit_status node_start(void)
{
	struct profile *profile = alloc_zeroed(sizeof(*profile));
	enum exit_status status = EXIT_OK;

	for (size_t i = 0; !status && i < node.config.depots.count; i++)
		status = depots_add(&node.depots, node.config.depots.items[i], true);
	for (size_t i = 0; !status && i < node.depots.count; i++)
		status = find_cost(&node.depots.items[i],
				   ARRAY_APPEND(node.self.depots, node.self.nr_depots), profile);
	free(profile);
	if (status)
		return status;

	if (!node.is_clustered) {
		stand_alone();
		return node.depots.count ? start_thread(feeds_rebalance) : EXIT_OK;
	}
	error_set(&node.trouble, "this node has not joined the cluster yet");
	status = peer_server_start() ?: start_thread(view_sync);
	status = status ?: start_thread(membership_keep);
	return status ?: start_thread(feeds_rebalance);
}

void node_stop(void)
{
	locked(&node.lock, pthread_cond_broadcast(&node.changed));
	while (nr_threads)
		pthread_join(threads[--nr_threads], NULL);
	peer_server_stop();
	feeds_await_end();
	holds_end();
}

void node_describe(struct json_object *status)
{
	const size_t holds = holds_count();
	struct json_object *row;

	if (!node.is_clustered && !node.depots.count)
		return;
	row = array_append_object(object_put_array(status, "node"));
	object_put_text(row, "name", node.self.peer.name);
	object_put_unsigned(row, "depots", node.depots.count);
	object_put_unsigned(row, "holds", holds);

	guard(&node.lock);
	object_put_flag(row, "ready", !*node.trouble.text);
	if (*node.trouble.text)
		object_put_text(row, "cause", node.trouble.text);
	object_put_flag(row, "draining", view_is_draining(&node.view, node.self.peer.name));
	object_put_unsigned(row, "nodes", node.view.nodes.count);
	object_put_unsigned(row, "claims", node.view.claims.count);
	object_put_number(row, "round", round_at(clock_now_ns()));
}
