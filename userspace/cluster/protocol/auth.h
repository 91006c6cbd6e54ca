/* SPDX-License-Identifier: GPL-2.0 */
/* How a request between nodes, and its answer, show that their senders have the cluster's secret. */
#ifndef STEADY_PROTOCOL_AUTH_H
#define STEADY_PROTOCOL_AUTH_H

#include "cluster/stripe/stripe.h"
#include "shared/http/secret.h"

#define AUTH_DIGEST_DIGITS 64

/* No clock is involved. A request is good for one life of one node, and an answer for one request. */
struct auth {
	/* The life of the node that asks. */
	struct id from, nonce;
	/* Of the request's text; not of a file's bytes, which have their own checksums. */
	struct secret digest;
	struct secret code;
};

struct auth auth_sign_request(const struct id *from, const struct id *to, const char *method,
			      const char *path, const char *text);

/* The value of an Authorization header, to free(). */
char *auth_to_text(const struct auth *auth);

/* Whether that is a good signature of a request to @to. Takes NULL too. Its text is yet to be checked. */
bool auth_from_text(struct auth *auth, const char *header, const struct id *to, const char *method,
		    const char *path);
bool auth_covers(const struct auth *auth, const char *text);

struct secret auth_sign_answer(const struct auth *request, unsigned int status, const char *text);

#endif
