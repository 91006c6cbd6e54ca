/* SPDX-License-Identifier: GPL-2.0 */
/* cluster.conf: what the nodes of a cluster, and those who manage it, are told alike. */
#ifndef STEADY_PROTOCOL_CONF_H
#define STEADY_PROTOCOL_CONF_H

#include "cluster/schedule/slot_table.h"
#include "shared/http/http.h"
#include "shared/util/alloc.h"

/* The paths of PEM files, or NULL. */
struct trust {
	char *ca, *certificate, *key;
};

struct conf {
	char name[RESOURCE_NAME_SIZE];
	/* With no slash at the end. */
	struct words etcd;
	char *secret_file;
	struct secret secret;
	int64_t round_ns, lease_ns;
	struct trust peers, etcd_trust;
};

/* It does not change once threads run. Without conf_load() it has only the defaults. */
extern struct conf conf;

enum exit_status conf_load(const char *path);

/* Of a cluster or a node. It is safe in a key, a URL and a message. */
enum exit_status conf_check_name(const char *what, const char *name);

#endif
