// SPDX-License-Identifier: GPL-2.0
/* One HTTP request by libcurl, over a connection that is kept. Any thread may make one. */
#include <curl/curl.h>
#include <pthread.h>
#include <string.h>
#include <sys/queue.h>

#include "cluster/protocol/calls.h"
#include "shared/util/clock.h"
#include "shared/util/units.h"

#define LOOK_MS 50
#define IDLE_LINES_MAX 256
#define BUFFER_BYTES (256L << 10)

/* A multi handle keeps the connection, and lets a wait be short. */
struct line {
	char *origin;
	CURLM *multi;
	CURL *easy;
	TAILQ_ENTRY(line) link;
	struct http_call *call;
	size_t reply_room;
	int64_t heard_ns;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static TAILQ_HEAD(lines, line) idle = TAILQ_HEAD_INITIALIZER(idle);
static size_t nr_idle;

void http_call_init(void)
{
	curl_global_init(CURL_GLOBAL_DEFAULT);
}

static struct line *take_line(const char *origin)
{
	struct line *line;

	pthread_mutex_lock(&lock);
	TAILQ_FOREACH(line, &idle, link)
		if (!strcmp(line->origin, origin))
			break;
	if (line) {
		TAILQ_REMOVE(&idle, line, link);
		nr_idle--;
	}
	pthread_mutex_unlock(&lock);
	if (line)
		return line;

	line = alloc_zeroed(sizeof(*line));
	*line = (struct line){ alloc_printf("%s", origin), curl_multi_init(),
			       .easy = curl_easy_init() };
	return line;
}

static void put_line(struct line *line)
{
	struct line *oldest = NULL;

	curl_easy_reset(line->easy);
	pthread_mutex_lock(&lock);
	TAILQ_INSERT_HEAD(&idle, line, link);
	if (++nr_idle > IDLE_LINES_MAX) {
		oldest = TAILQ_LAST(&idle, lines);
		TAILQ_REMOVE(&idle, oldest, link);
		nr_idle--;
	}
	pthread_mutex_unlock(&lock);
	if (!oldest)
		return;
	curl_easy_cleanup(oldest->easy);
	curl_multi_cleanup(oldest->multi);
	free(oldest->origin);
	free(oldest);
}

static size_t take_body(char *data, size_t one, size_t size, void *context)
{
	struct line *line = context;
	struct http_call *call = line->call;

	(void)one;
	curl_easy_getinfo(line->easy, CURLINFO_RESPONSE_CODE, &call->status);
	if (call->consume && call->status / 100 == 2) {
		size = call->consume(call, (uint8_t *)data, size) ? size : 0;
	} else if (call->reply_bytes + size > HTTP_REPLY_MAX) {
		size = error_set(&call->why, "its answer is too long");
	} else {
		if (call->reply_bytes + size >= line->reply_room) {
			line->reply_room = 2 * (call->reply_bytes + size + 1);
			call->reply = alloc_array(call->reply, line->reply_room, 1);
		}
		memcpy(call->reply + call->reply_bytes, data, size);
		call->reply[call->reply_bytes += size] = '\0';
	}
	line->heard_ns = clock_now_ns();
	return size;
}

static size_t give_body(char *data, size_t one, size_t room, void *context)
{
	struct line *line = context;
	const size_t size = line->call->produce(line->call, (uint8_t *)data, one * room);

	line->heard_ns = clock_now_ns();
	return size ?: CURL_READFUNC_ABORT;
}

static void set_trust(CURL *easy, const struct trust *trust)
{
	if (trust->ca) {
		curl_easy_setopt(easy, CURLOPT_CAINFO, trust->ca);
		curl_easy_setopt(easy, CURLOPT_CAPATH, NULL);
	}
	curl_easy_setopt(easy, CURLOPT_SSLCERT, trust->certificate);
	curl_easy_setopt(easy, CURLOPT_SSLKEY, trust->key);
}

static void set_up(struct line *line, struct curl_slist *headers)
{
	const struct http_call *call = line->call;
	char *url = alloc_printf("%s%s", call->origin, call->path);
	CURL *easy = line->easy;

	curl_easy_setopt(easy, CURLOPT_URL, url);
	free(url);
	curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
	curl_easy_setopt(easy, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
	curl_easy_setopt(easy, CURLOPT_PROXY, "");
	curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
	curl_easy_setopt(easy, CURLOPT_TCP_KEEPALIVE, 1L);
	curl_easy_setopt(easy, CURLOPT_CUSTOMREQUEST, call->method);
	curl_easy_setopt(easy, CURLOPT_HTTPHEADER, headers);
	curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, take_body);
	curl_easy_setopt(easy, CURLOPT_WRITEDATA, line);
	set_trust(easy, call->trust);
	if (call->consume)
		curl_easy_setopt(easy, CURLOPT_BUFFERSIZE, BUFFER_BYTES);
	if (call->text)
		curl_easy_setopt(easy, CURLOPT_POSTFIELDS, call->text);
	if (call->produce) {
		curl_easy_setopt(easy, CURLOPT_UPLOAD, 1L);
		curl_easy_setopt(easy, CURLOPT_UPLOAD_BUFFERSIZE, BUFFER_BYTES);
		curl_easy_setopt(easy, CURLOPT_INFILESIZE_LARGE, (curl_off_t)call->upload_bytes);
		curl_easy_setopt(easy, CURLOPT_READFUNCTION, give_body);
		curl_easy_setopt(easy, CURLOPT_READDATA, line);
		/* What has been produced cannot be sent again, if a kept connection has died. */
		curl_easy_setopt(easy, CURLOPT_FRESH_CONNECT, 1L);
	}
}

static bool may_wait(struct line *line, int64_t began_ns)
{
	struct http_call *call = line->call;
	const int64_t now_ns = clock_now_ns();

	if (call->patience_ns && now_ns - line->heard_ns > call->patience_ns)
		return error_set(&call->why, "it is silent for %s",
				 format_time(call->patience_ns).text);
	if (call->limit_ns && now_ns - began_ns > call->limit_ns)
		return error_set(&call->why, "it takes over %s", format_time(call->limit_ns).text);
	return !call->goes_on || call->goes_on(call) || error_set(&call->why, "it was called off");
}

static bool run(struct line *line)
{
	const int64_t began_ns = line->heard_ns = clock_now_ns();
	struct error_text *why = &line->call->why;
	const CURLMsg *message;
	int running, left;

	while (!curl_multi_perform(line->multi, &running) && running) {
		if (!may_wait(line, began_ns))
			return false;
		curl_multi_wait(line->multi, NULL, 0, LOOK_MS, NULL);
	}
	message = curl_multi_info_read(line->multi, &left);
	if (message && !message->data.result)
		return true;
	return !*why->text &&
	       error_set(why, "%s",
			 message ? curl_easy_strerror(message->data.result) : "libcurl fails");
}

bool http_call_make(struct http_call *call)
{
	struct curl_slist *headers = curl_slist_append(NULL, "Expect:");
	struct line *line = take_line(call->origin);
	struct curl_header *proof;
	bool is_whole;

	call->reply = alloc_zeroed(line->reply_room = 1);
	call->reply_bytes = 0;
	call->status = 0;
	call->why = (struct error_text){ 0 };
	call->proof = (struct secret){ 0 };
	line->call = call;
	set_up(line, call->header && headers ? curl_slist_append(headers, call->header) : headers);

	curl_multi_add_handle(line->multi, line->easy);
	is_whole = run(line);
	curl_easy_getinfo(line->easy, CURLINFO_RESPONSE_CODE, &call->status);
	if (!curl_easy_header(line->easy, PROOF_HEADER, 0, CURLH_HEADER, -1, &proof))
		snprintf(call->proof.text, sizeof(call->proof.text), "%s", proof->value);
	curl_multi_remove_handle(line->multi, line->easy);
	put_line(line);
	curl_slist_free_all(headers);
	return is_whole;
}
