/* SPDX-License-Identifier: GPL-2.0 */
/* Asking a node. Each failure comes with a reason that names it. */
#ifndef STEADY_PROTOCOL_PEER_H
#define STEADY_PROTOCOL_PEER_H

#include "cluster/protocol/http_client.h"
#include "cluster/stripe/stripe.h"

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
