// SPDX-License-Identifier: GPL-2.0
/*
 * The state directory may be on the very disk that is in trouble, so a thread does the writing.
 * It lives only while there is something to write. Nothing is synced, since that would cost the
 * streams a seek for each line; a power cut may take the last half minute.
 */
#include <errno.h>
#include <fcntl.h>
#include <json_visit.h>
#include <string.h>
#include <time.h>

#include "shared/block/setup.h"
#include "shared/profile/store.h"
#include "shared/util/alloc.h"
#include "shared/util/replace.h"
#include "shared/util/scoped.h"
#include "shared/util/text.h"
#include "shared/follow/history_file.h"

#define CURRENT "current.ndjson"
#define PREVIOUS "previous.ndjson"
#define KEEPER_LOCK RUNTIME_DIRECTORY "/steadyd.lock"
/* The most that waits for a disk which does not answer. */
#define BACKLOG_BYTES (2 * MIB)

static struct {
	/* NULL unless this program keeps the history. */
	char *current, *previous, *directory;
	pthread_t writer;
	bool is_joinable;
	int told_error;

	/* For all that follows. */
	pthread_mutex_t mutex;
	char *backlog;
	size_t backlog_bytes;
	bool is_writing;
	int error;
} keeper = { .mutex = PTHREAD_MUTEX_INITIALIZER };

static char *path_of(const char *name)
{
	return alloc_printf("%s/" HISTORY_SUBDIRECTORY "/%s", store_directory(), name);
}

/* The names of all users' files are in it, so it is root's alone. */
static int open_current(void)
{
	mkdir(store_directory(), 0755);
	mkdir(keeper.directory, 0700);
	return open(keeper.current, O_RDWR | O_APPEND | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
}

static int write_lines(const char *lines, size_t bytes)
{
	auto_close const int fd = open_current();
	struct stat status;
	char last;
	int ret = 0;

	if (fd < 0 || fstat(fd, &status))
		return -errno;
	/* A line that a crash or a full disk has cut short must not spoil the next. */
	if (status.st_size && pread(fd, &last, 1, status.st_size - 1) == 1 && last != '\n')
		ret = write_fully(fd, "\n", 1);
	ret = ret ?: write_fully(fd, lines, bytes);
	if (!ret && status.st_size + bytes >= HISTORY_FILE_BYTES &&
	    rename(keeper.current, keeper.previous))
		return -errno;
	return ret;
}

static char *take_backlog(size_t *bytes)
{
	guard(&keeper.mutex);
	char *lines = keeper.backlog;

	*bytes = keeper.backlog_bytes;
	keeper.backlog = NULL;
	keeper.backlog_bytes = 0;
	keeper.is_writing = lines;
	return lines;
}

static void *write_backlog(void *unused)
{
	size_t bytes;

	for (char *lines; (lines = take_backlog(&bytes)); free(lines)) {
		const int ret = write_lines(lines, bytes);

		locked(&keeper.mutex, keeper.error = ret);
	}
	return unused;
}

static void join_writer(void)
{
	if (keeper.is_joinable)
		pthread_join(keeper.writer, NULL);
	keeper.is_joinable = false;
}

/* Messages are for the main thread, so a failure is told with the next record. */
static void tell_error(void)
{
	const int error = locked(&keeper.mutex, keeper.error);

	if (error && error != keeper.told_error)
		fail_errno(error, "warning: the history has a gap: cannot write %s",
			   keeper.current);
	keeper.told_error = error;
}

/* Returns whether a writer has to be started. */
static bool add_to_backlog(const char *line)
{
	guard(&keeper.mutex);
	const size_t bytes = keeper.backlog_bytes + strlen(line) + 1;
	const bool was_writing = keeper.is_writing;

	if (bytes > BACKLOG_BYTES) {
		keeper.error = -ENOBUFS;
		return false;
	}
	keeper.backlog = alloc_array(keeper.backlog, bytes + 1, 1);
	sprintf(keeper.backlog + keeper.backlog_bytes, "%s\n", line);
	keeper.backlog_bytes = bytes;
	keeper.is_writing = true;
	return !was_writing;
}

void history_file_append(struct json_object *record)
{
	if (history_file_is_open() && add_to_backlog(object_line(record))) {
		join_writer();
		keeper.is_joinable = !pthread_create(&keeper.writer, NULL, write_backlog, NULL);
		if (!keeper.is_joinable)
			write_backlog(NULL);
	}
	json_object_put(record);
	tell_error();
}

struct json_object *history_file_record(const char *event)
{
	struct json_object *record = json_object_new_object();

	object_put_number(record, "version", HISTORY_VERSION);
	object_put_number(record, "unix_time", time(NULL));
	object_put_text(record, "event", event);
	return record;
}

/* This kind of lock is not inherited, and can be seen without being taken. It is held for good. */
static void lock_as_keeper(void)
{
	int fd;

	make_parents(KEEPER_LOCK);
	fd = open(KEEPER_LOCK, O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
	if (fd >= 0)
		fcntl(fd, F_SETLK, &(struct flock){ .l_type = F_WRLCK });
}

bool history_file_has_keeper(void)
{
	auto_close const int fd = open(KEEPER_LOCK, O_RDONLY | O_CLOEXEC);
	struct flock lock = { .l_type = F_RDLCK };

	return fd >= 0 && !fcntl(fd, F_GETLK, &lock) && lock.l_type == F_WRLCK;
}

void history_file_open(void)
{
	keeper.directory = path_of("");
	keeper.current = path_of(CURRENT);
	keeper.previous = path_of(PREVIOUS);
	lock_as_keeper();
	history_file_append(history_file_record("start"));
}

bool history_file_is_open(void)
{
	return keeper.current;
}

void history_file_close(void)
{
	history_file_append(history_file_record("stop"));
	join_writer();
	tell_error();
}

/* Whether nothing is left in it to escape, but for the backslashes of escapes. */
static bool is_escaped(const char *text)
{
	auto_free char *plain = alloc_printf("%s", text);
	auto_free char *escaped = alloc_zeroed(TEXT_ESCAPED_SIZE(strlen(text) + 1));

	for (char *at = plain; (at = strchr(at, '\\'));)
		*at = '/';
	text_escape(escaped, TEXT_ESCAPED_SIZE(strlen(text) + 1), plain);
	return !strcmp(plain, escaped);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is json-c's */
static int check_text(struct json_object *value, int flags, struct json_object *parent,
		      const char *key, size_t *index, void *context)
{
	(void)flags, (void)parent, (void)index, (void)context;
	if ((key && !is_escaped(key)) || (json_object_is_type(value, json_type_string) &&
					  !is_escaped(json_object_get_string(value))))
		return JSON_C_VISIT_RETURN_ERROR;
	return JSON_C_VISIT_RETURN_CONTINUE;
}

static bool is_sound(struct json_object *record)
{
	uint64_t number;

	return object_as_count(row_member(record, "version"), &number) &&
	       number == HISTORY_VERSION &&
	       object_as_count(row_member(record, "unix_time"), &number) &&
	       *row_text(record, "event") && !json_c_visit(record, 0, check_text, NULL);
}

static int read_file(const char *name, void (*take)(struct json_object *record, void *context),
		     void *context, struct history_flaws *flaws)
{
	auto_free char *path = path_of(name), *line = NULL;
	FILE *file = fopen(path, "re");
	size_t size = 0;
	int ret;

	if (!file)
		return errno == ENOENT ? 0 : -errno;
	while (getline(&line, &size, file) > 0) {
		auto_put struct json_object *record = json_tokener_parse(line);

		if (row_number(record, "version") > HISTORY_VERSION)
			flaws->too_new++;
		else if (is_sound(record))
			take(record, context);
		else
			flaws->damaged++;
	}
	ret = ferror(file) ? -errno : 0;
	fclose(file);
	return ret;
}

int history_file_read(void (*take)(struct json_object *record, void *context), void *context,
		      struct history_flaws *flaws)
{
	return read_file(PREVIOUS, take, context, flaws) ?:
							   read_file(CURRENT, take, context, flaws);
}
