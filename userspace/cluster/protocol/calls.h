/* SPDX-License-Identifier: GPL-2.0 */
/* Calls to etcd and to other nodes: HTTP, its signatures, and asking a node. */
#ifndef STEADY_PROTOCOL_CALLS_H
#define STEADY_PROTOCOL_CALLS_H

#include "cluster/protocol/conf.h"
#include "cluster/stripe/stripe.h"
#include "shared/http/http.h"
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

#define URL_SIZE 288

/* One run of a node's server. */
struct peer {
	char name[RESOURCE_NAME_SIZE];
	struct id life;
	char url[URL_SIZE];
};

/* This program's own, which is new at each start. */
extern struct id own_life;

/* Before any thread runs. */
void peer_init(void);

/*
 * Makes @call, of which it sets the origin, the trust and the header. Returns whether that
 * was a success. The status is 0 if there was no answer that the node can have made.
 */
bool peer_call(const struct peer *peer, struct http_call *call, struct error_text *why);

/* A GET, or a POST of @request, which it uses up. NULL unless there was an answer in JSON. */
struct json_object *peer_ask(const struct peer *peer, const char *path, struct json_object *request,
			     int64_t limit_ns, struct error_text *why);

/* A part of a file in a depot. */
struct file_part {
	struct id depot;
	struct stripe_file file;
	uint64_t offset;
	size_t bytes;
	/* The claim that it is for, or empty. */
	struct id claim;
};

/* @terms has the limits on time, as in a call. */
bool peer_fetch(const struct peer *peer, const struct file_part *part, uint8_t *data,
		const struct http_call *terms, struct error_text *why);

/* To free(). */
char *peer_file_path(const struct id *depot, const struct stripe_file *file);

#endif
