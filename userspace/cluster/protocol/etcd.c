// SPDX-License-Identifier: GPL-2.0
#include <gnutls/gnutls.h>
#include <stdatomic.h>
#include <string.h>

#include "cluster/protocol/calls.h"
#include "cluster/protocol/etcd.h"
#include "shared/util/scoped.h"
#include "shared/util/util.h"

#define PATIENCE_NS (3 * NSEC_PER_SEC / 2)
#define LIST_PATIENCE_NS (10 * NSEC_PER_SEC)
#define PAGE_KEYS 512
#define NESTING_MAX 16
/* A member that is cut off from the others then says so at once, and ends its watches. */
#define NEEDS_LEADER "Grpc-Metadata-hasleader: true"

/* gRPC's codes of the errors that another member would give too. */
#define INVALID_ARGUMENT 3
#define NOT_FOUND 5

static atomic_uint turn;

static void leave(unsigned int of_turn)
{
	atomic_compare_exchange_strong(&turn, &of_turn, of_turn + 1);
}

void etcd_move_on(void)
{
	turn++;
}

static struct http_call call_of(unsigned int of_turn, const char *path, struct json_object *request)
{
	return (struct http_call){ "POST",	 conf.etcd.items[of_turn % conf.etcd.count],
				   path,	 &conf.etcd_trust,
				   NEEDS_LEADER, .text = object_line(request) };
}

/* A stream wraps each of its messages, and has its errors in another form. */
static const char *error_of(struct json_object *reply)
{
	struct json_object *error = row_member(reply, "error");

	return error ? *row_text(error, "message") ? row_text(error, "message") :
						     json_object_get_string(error) :
		       NULL;
}

/* Uses @request up. */
static struct json_object *ask(const char *path, struct json_object *request, int64_t patience_ns,
			       struct error_text *why)
{
	struct json_object *reply = NULL;
	bool is_final = false;

	for (size_t tries = 0; !reply && !is_final && tries < conf.etcd.count; tries++) {
		const unsigned int of_turn = turn;
		struct http_call call = call_of(of_turn, path, request);

		call.patience_ns = patience_ns;
		if (http_call_make(&call))
			reply = json_tokener_parse(call.reply);
		free(call.reply);
		if (call.status == 200 && reply && !error_of(reply))
			break;

		error_set(why, "etcd at %s: %s", call.origin,
			  error_of(reply)	 ?:
				  *call.why.text ? call.why.text :
						   "it is not the v3 gateway");
		is_final = row_number(reply, "code") == INVALID_ARGUMENT ||
			   row_number(reply, "code") == NOT_FOUND;
		json_object_put(reply);
		reply = NULL;
		if (!is_final)
			leave(of_turn);
	}
	json_object_put(request);
	return reply;
}

static void put_bytes(struct json_object *object, const char *member, char *bytes, size_t size)
{
	gnutls_datum_t coded = { 0 };

	if (gnutls_base64_encode2(&(gnutls_datum_t){ (unsigned char *)bytes, size }, &coded))
		abort();
	json_object_object_add(object, member,
			       json_object_new_string_len((char *)coded.data, coded.size));
	gnutls_free(coded.data);
	free(bytes);
}

static char *bytes_of(struct json_object *object, const char *member)
{
	char *text = alloc_printf("%s", row_text(object, member)), *bytes;
	gnutls_datum_t plain = { 0 };

	gnutls_base64_decode2(&(gnutls_datum_t){ (unsigned char *)text, strlen(text) }, &plain);
	bytes = alloc_printf("%.*s", (int)plain.size, plain.data ? (char *)plain.data : "");
	gnutls_free(plain.data);
	free(text);
	return bytes;
}

static char *full_key(const char *key)
{
	return alloc_printf("/steady/%s/%s", conf.name, key);
}

static struct json_object *object_of_key(const char *key)
{
	struct json_object *object = json_object_new_object();
	char *full = full_key(key);

	put_bytes(object, "key", full, strlen(full));
	return object;
}

static struct json_object *object_of_prefix(const char *prefix)
{
	struct json_object *object = object_of_key(prefix);
	char *end = full_key(prefix);
	const size_t size = strlen(end);

	end[size - 1]++;
	put_bytes(object, "range_end", end, size);
	return object;
}

static struct json_object *wrap(const char *member, struct json_object *inner)
{
	struct json_object *outer = json_object_new_object();

	json_object_object_add(outer, member, inner);
	return outer;
}

static struct etcd_entry entry_of(struct json_object *pair)
{
	auto_free char *key = bytes_of(pair, "key"), *value = bytes_of(pair, "value");
	auto_free char *prefix = full_key("");

	return (struct etcd_entry){
		alloc_printf("%s", key + strnlen(key, strlen(prefix))),
		json_tokener_parse(value),
		row_number(pair, "create_revision"),
		row_number(pair, "mod_revision"),
	};
}

/* @rows are pairs, or events that have them. */
static void add_entries(struct etcd_entries *entries, struct json_object *rows)
{
	const size_t count = array_length(rows);

	entries->items =
		alloc_array(entries->items, entries->count + count + 1, sizeof(*entries->items));
	for (size_t i = 0; i < count; i++)
		entries->items[entries->count++] =
			entry_of(row_member(array_at(rows, i), "kv") ?: array_at(rows, i));
}

void etcd_entries_free(struct etcd_entries *entries)
{
	for (size_t i = 0; i < entries->count; i++) {
		free(entries->items[i].key);
		json_object_put(entries->items[i].value);
	}
	free(entries->items);
}

bool etcd_list(const char *prefix, struct etcd_entries *entries, int64_t *revision,
	       struct error_text *why)
{
	char *last = NULL;

	*revision = 0;
	do {
		struct json_object *request = object_of_prefix(prefix), *reply, *pairs;

		/* The first key after another is that with a NUL added. */
		if (last)
			put_bytes(request, "key", last, strlen(last) + 1);
		object_put_number(request, "limit", PAGE_KEYS);
		object_put_number(request, "revision", *revision);
		reply = ask("/v3/kv/range", request, *revision ? LIST_PATIENCE_NS : 2 * PATIENCE_NS,
			    why);
		if (!reply)
			return false;

		*revision = *revision ?: row_number(row_member(reply, "header"), "revision");
		pairs = row_member(reply, "kvs");
		add_entries(entries, pairs);
		last = row_number(reply, "more") ?
			       bytes_of(array_at(pairs, array_length(pairs) - 1), "key") :
			       NULL;
		json_object_put(reply);
	} while (last);
	return true;
}

struct watch {
	struct http_call call;
	void (*take)(const struct etcd_entries *entries);
	bool (*goes_on)(void);
	struct json_tokener *tokener;
	unsigned int turn;
	int64_t revision;
	bool is_lost;
};

static bool take_message(struct watch *watch, struct json_object *message)
{
	struct json_object *result = row_member(message, "result");
	struct etcd_entries entries = { 0 };

	add_entries(&entries, row_member(result, "events"));
	if (entries.count)
		watch->take(&entries);
	for (size_t i = 0; i < entries.count; i++)
		watch->revision = MAX(watch->revision, entries.items[i].modified);
	etcd_entries_free(&entries);
	watch->is_lost = row_number(result, "canceled");
	return result && !watch->is_lost;
}

static bool take_stream(struct http_call *call, const uint8_t *data, size_t size)
{
	struct watch *watch = container_of(call, struct watch, call);
	bool goes_on = true;

	while (goes_on && size) {
		struct json_object *message =
			json_tokener_parse_ex(watch->tokener, (const char *)data, size);
		const size_t used = json_tokener_get_parse_end(watch->tokener);

		if (!message)
			return json_tokener_get_error(watch->tokener) == json_tokener_continue;
		goes_on = take_message(watch, message);
		json_object_put(message);
		data += used;
		size -= used;
	}
	return goes_on;
}

static bool watch_goes_on(struct http_call *call)
{
	struct watch *watch = container_of(call, struct watch, call);

	return watch->turn == turn && watch->goes_on();
}

bool etcd_watch(int64_t *revision, void (*take)(const struct etcd_entries *entries),
		bool (*goes_on)(void))
{
	struct json_object *range = object_of_prefix(""), *request = wrap("create_request", range);
	struct watch watch = { .take = take,
			       .goes_on = goes_on,
			       .tokener = json_tokener_new_ex(NESTING_MAX),
			       .turn = turn,
			       .revision = *revision };

	object_put_number(range, "start_revision", *revision + 1);
	watch.call = call_of(watch.turn, "/v3/watch", request);
	watch.call.consume = take_stream;
	watch.call.goes_on = watch_goes_on;
	http_call_make(&watch.call);
	if (!watch.is_lost && goes_on())
		leave(watch.turn);

	*revision = watch.revision;
	free(watch.call.reply);
	json_tokener_free(watch.tokener);
	json_object_put(request);
	return !watch.is_lost;
}

static struct json_object *ask_of_lease(const char *path, const char *member, int64_t number,
					struct error_text *why)
{
	return ask(path, wrap(member, json_object_new_int64(number)),
		   MIN(PATIENCE_NS, conf.lease_ns / 4), why);
}

bool etcd_grant(int64_t lasts_ns, int64_t *lease, struct error_text *why)
{
	auto_put struct json_object *reply =
		ask_of_lease("/v3/lease/grant", "TTL", howmany(lasts_ns, NSEC_PER_SEC), why);

	*lease = row_number(reply, "ID");
	return *lease;
}

bool etcd_renew(int64_t *lease, struct error_text *why)
{
	auto_put struct json_object *reply = ask_of_lease("/v3/lease/keepalive", "ID", *lease, why);

	if (reply && row_number(row_member(reply, "result"), "TTL") <= 0)
		*lease = 0;
	return reply;
}

void etcd_revoke(int64_t lease)
{
	json_object_put(ask_of_lease("/v3/lease/revoke", "ID", lease, &(struct error_text){ 0 }));
}

static void append(struct json_object **array, struct json_object *item)
{
	*array = *array ?: json_object_new_array();
	json_object_array_add(*array, item);
}

static void require(struct txn *txn, struct json_object *condition, const char *result,
		    int64_t revision)
{
	object_put_text(condition, "target", "MOD");
	object_put_text(condition, "result", result);
	object_put_number(condition, "mod_revision", revision);
	append(&txn->conditions, condition);
}

void txn_if_absent(struct txn *txn, const char *key)
{
	require(txn, object_of_key(key), "EQUAL", 0);
}

void txn_if_present(struct txn *txn, const char *key)
{
	require(txn, object_of_key(key), "GREATER", 0);
}

void txn_if_unchanged(struct txn *txn, const char *key, int64_t since)
{
	require(txn, object_of_key(key), "LESS", since + 1);
}

void txn_if_all_unchanged(struct txn *txn, const char *prefix, int64_t since)
{
	require(txn, object_of_prefix(prefix), "LESS", since + 1);
}

void txn_put(struct txn *txn, const char *key, const char *value, int64_t lease)
{
	struct json_object *put = object_of_key(key);

	put_bytes(put, "value", alloc_printf("%s", value), strlen(value));
	object_put_number(put, "lease", lease);
	append(&txn->operations, wrap("request_put", put));
}

void txn_delete(struct txn *txn, const char *key)
{
	append(&txn->operations, wrap("request_delete_range", object_of_key(key)));
}

enum txn_result txn_commit(struct txn *txn, int64_t *revision, struct error_text *why)
{
	struct json_object *request = wrap("success", txn->operations), *failure = NULL;
	struct json_object *first = row_member(array_at(txn->conditions, 0), "key"), *pair;
	auto_put struct json_object *reply = NULL;
	struct error_text trouble = { 0 };
	bool is_done;

	if (first) {
		append(&failure, wrap("request_range", wrap("key", json_object_get(first))));
		json_object_object_add(request, "compare", txn->conditions);
		json_object_object_add(request, "failure", failure);
	}
	*txn = (struct txn){ 0 };
	reply = ask("/v3/kv/txn", request, PATIENCE_NS, &trouble);
	is_done = row_number(reply, "succeeded");
	/* A second try may have been refused because the first came through. */
	if (!is_done && *trouble.text) {
		*why = trouble;
		return TXN_UNKNOWN;
	}

	pair = row_member(array_at(row_member(reply, "responses"), 0), "response_range");
	pair = array_at(row_member(pair, "kvs"), 0);
	if (revision)
		*revision = is_done ? row_number(row_member(reply, "header"), "revision") :
				      row_number(pair, "mod_revision");
	return is_done ? TXN_DONE : TXN_REFUSED;
}
