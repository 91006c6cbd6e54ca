/* SPDX-License-Identifier: GPL-2.0 */
/* A request of another node's, once its signature has been checked. */
#ifndef STEADY_NODE_PEER_ROUTES_H
#define STEADY_NODE_PEER_ROUTES_H

#include <microhttpd.h>

#include "cluster/protocol/auth.h"
#include "cluster/stripe/depot.h"

struct peer_request {
	struct MHD_Connection *connection;
	const char *method, *path;
	struct auth auth;
	bool is_answered;
	/* Its body is gathered as text, unless it goes into this draft. */
	char *text;
	size_t size;
	int draft, error;
	uint32_t crc;
};

/* It is called with the headers, each piece of the body, and at the end. */
enum MHD_Result peer_request_begin(struct peer_request *incoming);
enum MHD_Result peer_request_take(struct peer_request *incoming, const char *data, size_t size);
enum MHD_Result peer_request_finish(struct peer_request *incoming);
void peer_request_free(struct peer_request *incoming);

#endif
