/* SPDX-License-Identifier: GPL-2.0 */
/* How a request between nodes, and its answer, show that their senders have the cluster's secret. */
#ifndef STEADY_PROTOCOL_SEAL_H
#define STEADY_PROTOCOL_SEAL_H

#include "shared/util/secret.h"
#include "cluster/stripe/id.h"

#define SEAL_DIGEST_DIGITS 64

/* No clock is involved. A request is good for one life of one node, and an answer for one request. */
struct seal {
	/* The life of the node that asks. */
	struct id from, nonce;
	/* Of the request's text; not of a file's bytes, which have their own checksums. */
	struct secret digest;
	struct secret code;
};

struct seal seal_request(const struct id *from, const struct id *to, const char *method,
			 const char *path, const char *text);

/* The value of an Authorization header, to free(). */
char *seal_to_text(const struct seal *seal);

/* Whether that is a good seal of a request to @to. Takes NULL too. Its text is yet to be checked. */
bool seal_from_text(struct seal *seal, const char *header, const struct id *to, const char *method,
		    const char *path);
bool seal_covers(const struct seal *seal, const char *text);

struct secret seal_answer(const struct seal *request, unsigned int status, const char *text);

#endif
