/* SPDX-License-Identifier: GPL-2.0 */
/* A request of another node's, once its seal has been checked. */
#ifndef STEADY_NODE_ERRAND_H
#define STEADY_NODE_ERRAND_H

#include <microhttpd.h>

#include "cluster/protocol/seal.h"
#include "cluster/stripe/depot.h"

struct peer_errand {
	struct MHD_Connection *connection;
	const char *method, *path;
	struct seal seal;
	bool is_answered;
	/* Its body is gathered as text, unless it goes into this draft. */
	char *text;
	size_t size;
	int draft, error;
	uint32_t crc;
};

/* It is called with the headers, each piece of the body, and at the end. */
enum MHD_Result errand_begin(struct peer_errand *errand);
enum MHD_Result errand_take(struct peer_errand *errand, const char *data, size_t size);
enum MHD_Result errand_finish(struct peer_errand *errand);
void errand_free(struct peer_errand *errand);

#endif
