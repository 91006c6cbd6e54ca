// SPDX-License-Identifier: GPL-2.0
/* Asking a node. Each failure comes with a reason that names it. */
#include <inttypes.h>

#include "cluster/protocol/calls.h"
#include "shared/util/scoped.h"

struct id own_life;

void peer_init(void)
{
	own_life = id_new();
	http_call_init();
}

static bool judge(const struct peer *peer, const struct auth *auth, struct http_call *call,
		  struct error_text *why)
{
	const struct secret proof = auth_sign_answer(auth, call->status, call->reply);
	const long status = call->status;

	if (secret_is(&proof, call->proof.text))
		return status / 100 == 2 || error_set(why, "node %s: %s", peer->name, call->reply);
	call->status = 0;
	return error_set(why, "node %s %s", peer->name,
			 status == 401 ? "has another secret, or has been restarted" :
					 "does not show that it has the cluster's secret");
}

bool peer_call(const struct peer *peer, struct http_call *call, struct error_text *why)
{
	const struct auth auth =
		auth_sign_request(&own_life, &peer->life, call->method, call->path, call->text);
	auto_free char *value = auth_to_text(&auth);
	auto_free char *header = alloc_printf("Authorization: %s", value);
	bool is_whole;

	call->origin = peer->url;
	call->trust = &conf.peers;
	call->header = header;
	is_whole = http_call_make(call);
	call->header = NULL;
	if (is_whole)
		return judge(peer, &auth, call, why);
	call->status = 0;
	return error_set(why, "node %s does not answer: %s", peer->name, call->why.text);
}

struct json_object *peer_ask(const struct peer *peer, const char *path, struct json_object *request,
			     int64_t limit_ns, struct error_text *why)
{
	struct http_call call = { request ? "POST" : "GET", .path = path,
				  .text = request ? object_line(request) : NULL,
				  .limit_ns = limit_ns };
	struct json_object *reply = NULL;

	if (peer_call(peer, &call, why) && !(reply = json_tokener_parse(call.reply)))
		error_set(why, "node %s does not answer in JSON", peer->name);
	free(call.reply);
	json_object_put(request);
	return reply;
}

char *peer_file_path(const struct id *depot, const struct stripe_file *file)
{
	return alloc_printf("/v1/depots/%s/%s", depot->text, file->text);
}

struct fetch {
	struct http_call call;
	uint8_t *data;
	size_t left;
};

static bool take_bytes(struct http_call *call, const uint8_t *data, size_t size)
{
	struct fetch *fetch = container_of(call, struct fetch, call);

	if (size > fetch->left)
		return error_set(&call->why, "it sends too much");
	fetch->data = mempcpy(fetch->data, data, size);
	fetch->left -= size;
	return true;
}

bool peer_fetch(const struct peer *peer, const struct file_part *part, uint8_t *data,
		const struct http_call *terms, struct error_text *why)
{
	auto_free char *file = peer_file_path(&part->depot, &part->file);
	auto_free char *path = alloc_printf("%s/%" PRIu64 "/%zu/%s", file, part->offset,
					    part->bytes, part->claim.text);
	struct fetch fetch = { *terms, data, part->bytes };
	bool is_whole;

	fetch.call.method = "GET";
	fetch.call.path = path;
	fetch.call.consume = take_bytes;
	is_whole = peer_call(peer, &fetch.call, why) &&
		   (!fetch.left || error_set(why, "node %s sends too little", peer->name));
	free(fetch.call.reply);
	return is_whole;
}
