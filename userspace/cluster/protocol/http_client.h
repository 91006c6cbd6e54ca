/* SPDX-License-Identifier: GPL-2.0 */
/* One HTTP request by libcurl, over a connection that is kept. Any thread may make one. */
#ifndef STEADY_PROTOCOL_HTTP_CLIENT_H
#define STEADY_PROTOCOL_HTTP_CLIENT_H

#include "cluster/protocol/conf.h"
#include "shared/util/document.h"

#define HTTP_REPLY_MAX (256 << 20)
#define PROOF_HEADER "Steady-Proof"

/* Its callbacks find their own data by container_of(). What is not set is left out. */
struct http_call {
	const char *method, *origin, *path;
	const struct trust *trust;
	/* As NAME: VALUE. */
	const char *header;
	/* The body is this text, or else @upload_bytes from @produce, which returns 0 to give up. */
	const char *text;
	uint64_t upload_bytes;
	size_t (*produce)(struct http_call *call, uint8_t *data, size_t room);
	/* Takes the body of a success in place of @reply. Each of these returns whether to go on. */
	bool (*consume)(struct http_call *call, const uint8_t *data, size_t size);
	bool (*goes_on)(struct http_call *call);
	/* The longest silence, and the longest time in all. */
	int64_t patience_ns, limit_ns;

	long status;
	/* It ends in a NUL, and is the caller's to free(). */
	char *reply;
	size_t reply_bytes;
	struct secret proof;
	/* Why there was no whole answer. */
	struct error_text why;
};

/* Before any thread runs. */
void http_call_init(void);

/* Returns whether a whole answer came, of any status. */
bool http_call_make(struct http_call *call);

#endif
