// SPDX-License-Identifier: GPL-2.0
/* PUT of a new file, at a declared rate. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "shared/http/http.h"
#include "shared/stream/stream.h"
#include "shared/title/files.h"
#include "shared/util/clock.h"
#include "shared/util/reopen.h"
#include "shared/util/replace.h"
#include "shared/util/text.h"
#include "shared/util/units.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/options.h"

#define SCHEME "Bearer "

struct recording {
	LIST_ENTRY(recording) link;
	char *path;
	struct client client;
	int directory, fd, stream;
	/* It runs for as long as there is a stream. */
	struct watcher watcher;
	/* Why it has no stream, or had none for a time. */
	const char *cause;
	struct stat status;
	uint64_t rate;
	int64_t began_ns;
	_Atomic uint64_t bytes;
	/* What writing has failed with, or 0. */
	int error;
	bool is_complete;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(, recording) recordings;
static struct secret token;

enum exit_status recording_load_token(const char *path)
{
	const enum exit_status status = secret_load(path, &token);

	secrets_add(path, token.text);
	return status;
}

/* For the value of an Authorization header, or NULL. */
static bool token_allows(const char *authorization)
{
	if (!authorization || strncasecmp(authorization, SCHEME, strlen(SCHEME)) != 0)
		return false;
	authorization += strlen(SCHEME);
	return secret_is(&token, authorization + strspn(authorization, " "));
}

/* Returns 0 or -errno. The file has no name yet, so a refusal leaves nothing behind. */
static int create(struct recording *recording)
{
	struct stat status;

	recording->directory = root_open_parent(recording->path, O_RDONLY);
	if (recording->directory < 0)
		return recording->directory;
	if (!fstatat(recording->directory, basename(recording->path), &status, AT_SYMLINK_NOFOLLOW))
		return -EEXIST;
	recording->fd = openat(recording->directory, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
	return recording->fd < 0 || fstat(recording->fd, &recording->status) ? -errno : 0;
}

static int give_name(const struct recording *recording)
{
	const int ret = link_file(recording->fd, recording->directory, basename(recording->path));

	return ret ?: fsync(recording->directory) ? -errno : 0;
}

static struct denial reserve(struct recording *recording)
{
	struct steady_reserve request = { recording->fd, .rate = recording->rate };
	struct denial denial;

	recording->watcher.request = request;
	recording->stream = steady_request(&request, sizeof(request));
	if (recording->stream >= 0 &&
	    watcher_start(&recording->watcher, recording->path, recording->stream)) {
		close(recording->stream);
		recording->stream = -1;
		return (struct denial){ .cause = "the server cannot start a thread" };
	}
	denial = denial_of(recording->stream, &request.verdict);
	recording->cause = denial.cause;
	return denial.is_busy || options.is_strict ? denial : (struct denial){ 0 };
}

/* Closing the stream writes the last data out under the reservation. */
static void release(struct recording *recording)
{
	const struct watcher *watcher = &recording->watcher;

	if (recording->stream < 0)
		return;
	watcher_stop(&recording->watcher);
	if (watcher->was_revoked)
		recording->cause = watcher->revocation ?
					   steady_revocation_text(watcher->revocation) :
					   "it was revoked for a time";
	close(recording->stream);
	recording->stream = -1;
}

static void discard(struct recording *recording)
{
	const int fds[] = { recording->fd, recording->directory };

	release(recording);
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		if (fds[i] >= 0)
			close(fds[i]);
	free(recording->path);
	free(recording);
}

static void set_listed(struct recording *recording, bool is_listed)
{
	guard(&lock);
	if (is_listed)
		LIST_INSERT_HEAD(&recordings, recording, link);
	else
		LIST_REMOVE(recording, link);
}

static enum MHD_Result start(struct request *request)
{
	struct recording *recording = alloc_zeroed(sizeof(*recording));
	struct denial denial = { 0 };
	int ret;

	*recording = (struct recording){ .path = alloc_printf("%s", request->path),
					 .client = request->client,
					 .fd = -1,
					 .stream = -1,
					 .rate = request->query.rate,
					 .began_ns = clock_now_ns() };
	ret = create(recording);
	if (!ret)
		denial = reserve(recording);

	/* Whoever finds the file must find that it grows. */
	if (!ret && !denial.cause) {
		set_listed(recording, true);
		ret = give_name(recording);
		if (!ret) {
			request->recording = recording;
			return MHD_YES;
		}
		set_listed(recording, false);
	}

	discard(recording);
	if (ret)
		return respond_errno(request->connection, request->path, ret);
	report("refused a recording of %s from %s: %s", text_quote(request->path).text,
	       request->client.address, denial.cause);
	return respond_unavailable(request->connection, denial.cause);
}

enum MHD_Result recording_begin(struct request *request)
{
	struct MHD_Response *response;
	const char *fault = NULL;

	if (!token_allows(request_header(request, MHD_HTTP_HEADER_AUTHORIZATION))) {
		response =
			response_of_text("recording takes the header Authorization: Bearer TOKEN");
		response_add(response, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"steady\"");
		return respond(request->connection, MHD_HTTP_UNAUTHORIZED, response);
	}

	if (!root_may_serve(request->path))
		fault = "no part of a name may be empty or begin with a dot, and it may be no index's";
	else if (!request->query.rate)
		fault = "a recording needs its rate, as in ?rate=8Mbit/s";
	else if (request_header(request, MHD_HTTP_HEADER_CONTENT_RANGE))
		fault = "a recording is made in one request, with no Content-Range";
	return fault ? respond(request->connection, MHD_HTTP_BAD_REQUEST,
			       response_of_text("%s", fault)) :
		       start(request);
}

static void settle(struct recording *recording)
{
	release(recording);
	if (fsync(recording->fd) && !recording->error)
		recording->error = -errno;
}

/*
 * write() succeeds though earlier data has failed to reach the disk. Waiting for a range reports
 * such a failure anywhere in the file, and this one has no pages to wait for.
 */
static int check_writeback(const struct recording *recording)
{
	const off_t beyond = (off_t)(recording->bytes + 1024 * MIB);

	return sync_file_range(recording->fd, beyond, 1, SYNC_FILE_RANGE_WAIT_BEFORE) ? -errno : 0;
}

/* No answer can go before the body has ended, and one of no stated length may never end. */
enum MHD_Result recording_take(struct request *request, const char *data, size_t size)
{
	struct recording *recording = request->recording;
	struct MHD_Response *response;

	if (size && !recording->error) {
		recording->error = write_fully(recording->fd, data, size);
		recording->bytes += recording->error ? 0 : size;
		recording->error = recording->error ?: check_writeback(recording);
		if (recording->error && !request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH))
			return MHD_NO;
	}
	if (size)
		return MHD_YES;

	settle(recording);
	recording->is_complete = true;
	if (recording->error)
		return respond_errno(request->connection, request->path, recording->error);
	response = response_of_text("recorded %" PRIu64 " bytes", recording->bytes);
	if (recording->cause)
		response_add(response, "Steady-Reservation", "none; %s", recording->cause);
	else
		response_add(response, "Steady-Reservation", "%" PRIu64, recording->rate);
	return respond(request->connection, MHD_HTTP_CREATED, response);
}

static const char *ending_of(const struct recording *recording)
{
	if (recording->error)
		return strerrordesc_np(-recording->error);
	if (recording->is_complete)
		return "complete";
	return stopping ? "the server stopped" : "the client left";
}

/* Another program may have put a file of its own under the name since. */
static void remove_if_empty(const struct recording *recording)
{
	const char *name = basename(recording->path);
	struct stat status;

	if (!fstatat(recording->directory, name, &status, AT_SYMLINK_NOFOLLOW) &&
	    is_same_inode(&status, &recording->status) && !status.st_size)
		unlinkat(recording->directory, name, 0);
}

void recording_end(struct recording *recording)
{
	struct error_text standing;

	if (!recording)
		return;
	set_listed(recording, false);
	if (!recording->is_complete) {
		settle(recording);
		remove_if_empty(recording);
	}

	if (recording->cause)
		error_set(&standing, "no guarantee (%s)", recording->cause);
	else
		error_set(&standing, "reserved %s, %" PRIu64 " misses",
			  format_rate(recording->rate).text, (uint64_t)recording->watcher.misses);
	report("recording: %s from %s: %s in %s; %s; %s", text_quote(recording->path).text,
	       recording->client.address, format_size(recording->bytes).text,
	       format_time(clock_now_ns() - recording->began_ns).text, standing.text,
	       ending_of(recording));
	discard(recording);
}

uint64_t recording_rate(const struct stat *status)
{
	const struct recording *recording;
	uint64_t rate = 0;

	guard(&lock);
	LIST_FOREACH(recording, &recordings, link)
	if (is_same_inode(&recording->status, status))
		rate = recording->rate;
	return rate;
}

void recording_describe(struct json_object *array, bool names_clients)
{
	const struct recording *recording;

	guard(&lock);
	LIST_FOREACH(recording, &recordings, link)
	{
		struct json_object *row = array_append_object(array);

		object_put_text(row, "title", recording->path);
		if (names_clients)
			object_put_text(row, "client", recording->client.address);
		object_put_unsigned(row, "rate", recording->rate);
		object_put_unsigned(row, "bytes", recording->bytes);
		object_put_number(row, "age_ns", clock_now_ns() - recording->began_ns);
	}
}
