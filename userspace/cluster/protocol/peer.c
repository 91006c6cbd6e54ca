// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "cluster/protocol/peer.h"
#include "cluster/protocol/seal.h"

struct id own_life;

void peer_init(void)
{
	own_life = id_new();
	call_init();
}

static bool judge(const struct peer *peer, const struct seal *seal, struct call *call,
		  struct error_text *why)
{
	const struct secret proof = seal_answer(seal, call->status, call->reply);
	const long status = call->status;

	if (secret_is(&proof, call->proof.text))
		return status / 100 == 2 || error_set(why, "node %s: %s", peer->name, call->reply);
	call->status = 0;
	return error_set(why, "node %s %s", peer->name,
			 status == 401 ? "has another secret, or has been restarted" :
					 "does not show that it has the cluster's secret");
}

bool peer_call(const struct peer *peer, struct call *call, struct error_text *why)
{
	const struct seal seal =
		seal_request(&own_life, &peer->life, call->method, call->path, call->text);
	char *value = seal_to_text(&seal), *header = alloc_printf("Authorization: %s", value);
	bool is_whole;

	call->origin = peer->url;
	call->trust = &conf.peers;
	call->header = header;
	is_whole = call_make(call);
	call->header = NULL;
	free(header);
	free(value);
	if (is_whole)
		return judge(peer, &seal, call, why);
	call->status = 0;
	return error_set(why, "node %s does not answer: %s", peer->name, call->why.text);
}

struct json_object *peer_ask(const struct peer *peer, const char *path, struct json_object *request,
			     int64_t limit_ns, struct error_text *why)
{
	struct call call = { request ? "POST" : "GET", .path = path,
			     .text = request ? object_line(request) : NULL, .limit_ns = limit_ns };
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
	struct call call;
	uint8_t *data;
	size_t left;
};

static bool take_bytes(struct call *call, const uint8_t *data, size_t size)
{
	struct fetch *fetch = container_of(call, struct fetch, call);

	if (size > fetch->left)
		return error_set(&call->why, "it sends too much");
	fetch->data = mempcpy(fetch->data, data, size);
	fetch->left -= size;
	return true;
}

bool peer_fetch(const struct peer *peer, const struct parcel *parcel, uint8_t *data,
		const struct call *terms, struct error_text *why)
{
	char *file = peer_file_path(&parcel->depot, &parcel->file);
	char *path = alloc_printf("%s/%" PRIu64 "/%zu/%s", file, parcel->offset, parcel->bytes,
				  parcel->claim.text);
	struct fetch fetch = { *terms, data, parcel->bytes };
	bool is_whole;

	fetch.call.method = "GET";
	fetch.call.path = path;
	fetch.call.consume = take_bytes;
	is_whole = peer_call(peer, &fetch.call, why) &&
		   (!fetch.left || error_set(why, "node %s sends too little", peer->name));
	free(fetch.call.reply);
	free(path);
	free(file);
	return is_whole;
}
