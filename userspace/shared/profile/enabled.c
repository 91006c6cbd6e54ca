// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "shared/block/setup.h"
#include "shared/profile/store.h"
#include "shared/util/alloc.h"

#define MARK "settled"
#define PAUSE_MARK "paused"
#define TRIAL_MARK "trial"
#define SUFFIX ".json"

static const struct document_format format = { .name = "steady-enabled", .version = 1 };

struct record {
	char path[PATH_MAX];
	char identity[IDENTITY_SIZE];
	struct settings settings;
};

/* Gives the path of the disk's record, and returns the identity that it is named for. */
static struct identity locate(const struct disk *disk, char path[PATH_MAX])
{
	const struct identity identity = identity_of(disk);

	snprintf(path, PATH_MAX, "%s/" ENABLED_SUBDIRECTORY "/%s" SUFFIX, store_directory(),
		 identity.label);
	return identity;
}

static bool take(struct json_object *document, struct record *record, struct error_text *why)
{
	struct json_object *identity = json_object_object_get(document, "identity");

	if (!json_object_is_type(identity, json_type_string))
		return error_set(why, "its \"identity\" is missing or not text");
	snprintf(record->identity, sizeof(record->identity), "%s",
		 json_object_get_string(identity));
	return settings_from_json(json_object_object_get(document, "settings"), &record->settings,
				  why);
}

/* Returns as document_read(). */
static int read_record(struct record *record, struct error_text *why)
{
	struct json_object *document;
	int ret = document_read(record->path, &format, &document, why);

	if (!ret && !take(document, record, why))
		ret = -EBADMSG;
	json_object_put(document);
	return ret;
}

static int write_record(const struct record *record)
{
	struct json_object *document = document_new(&format);
	int ret;

	object_put_text(document, "identity", record->identity);
	json_object_object_add(document, "settings", settings_to_json(&record->settings));
	ret = document_write(record->path, document);
	json_object_put(document);
	return ret;
}

struct enabled enabled_read(const struct disk *disk)
{
	struct record record;
	const struct identity identity = locate(disk, record.path);
	struct error_text why;
	int ret;

	ret = read_record(&record, &why);
	if (!ret && !strcmp(record.identity, identity.text))
		return (struct enabled){ .exists = true, .settings = record.settings };
	if (ret && ret != -ENOENT && ret != -ENOTDIR)
		report("ignoring %s: %s", record.path, ret == -EBADMSG ? why.text : strerror(-ret));
	return (struct enabled){ 0 };
}

static enum exit_status remove_record(const char *path)
{
	int ret = document_remove(path);

	return ret ? fail_errno(ret, "cannot remove %s", path) : EXIT_OK;
}

enum exit_status enabled_write(const struct disk *disk, const struct enabled *enabled)
{
	struct record record;
	const struct identity identity = locate(disk, record.path);
	struct error_text why;
	int ret;

	ret = read_record(&record, &why) == -EBADMSG ? document_set_aside(record.path, "record") :
						       0;
	if (!ret && !enabled->exists)
		return remove_record(record.path);

	memcpy(record.identity, identity.text, sizeof(record.identity));
	record.settings = enabled->settings;
	if (!ret)
		ret = write_record(&record);
	return ret ? fail_errno(ret, "cannot write %s", record.path) : EXIT_OK;
}

static DIR *open_records(void)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/" ENABLED_SUBDIRECTORY, store_directory());
	return opendir(path);
}

static bool next_record(DIR *records, char path[PATH_MAX])
{
	const struct dirent *entry;

	do
		entry = readdir(records);
	while (entry && fnmatch("*" SUFFIX, entry->d_name, 0));
	if (entry)
		snprintf(path, PATH_MAX, "%s/" ENABLED_SUBDIRECTORY "/%s", store_directory(),
			 entry->d_name);
	return entry;
}

int enabled_list(struct enabled_files *files)
{
	DIR *records = open_records();
	struct record record;

	if (!records)
		return errno == ENOENT || errno == ENOTDIR ? 0 : -errno;
	while (next_record(records, record.path)) {
		struct enabled_file file = { 0 };
		struct error_text why;
		const int ret = read_record(&record, &why);

		memcpy(file.path, record.path, sizeof(file.path));
		if (ret)
			error_set(&file.damage, "%s", ret == -EBADMSG ? why.text : strerror(-ret));
		else
			memcpy(file.identity, record.identity, sizeof(file.identity));
		if (ret != -ENOENT)
			*ARRAY_APPEND(files->items, files->count) = file;
	}
	closedir(records);
	return 0;
}

enum exit_status enabled_clear(void)
{
	enum exit_status status = EXIT_OK;
	DIR *records = open_records();
	char path[PATH_MAX];

	if (!records && (errno == ENOENT || errno == ENOTDIR))
		return EXIT_OK;
	if (!records)
		return fail_errno(errno, "cannot read %s/" ENABLED_SUBDIRECTORY, store_directory());
	while (!status && next_record(records, path))
		status = remove_record(path);
	closedir(records);
	return status;
}

/* Returns whether any has changed. */
static bool take_shared(struct settings *stored, const struct settings *given)
{
	bool has_changed = false;

	for (enum setting i = 0; i < SETTINGS; i++) {
		if (!setting_is_shared(i) || !given->has[i] || !stored->has[i])
			continue;
		has_changed |= stored->values[i] != given->values[i];
		stored->values[i] = given->values[i];
	}
	return has_changed;
}

void enabled_share(const struct settings *settings)
{
	DIR *records = open_records();
	struct record record;
	struct error_text why;
	int ret;

	if (!records)
		return;
	while (next_record(records, record.path)) {
		if (read_record(&record, &why) || !take_shared(&record.settings, settings))
			continue;
		ret = write_record(&record);
		if (ret)
			fail_errno(ret, "%s keeps the old limit on memory", record.path);
	}
	closedir(records);
}

bool enabled_is_due(const struct disk *disk)
{
	char path[PATH_MAX];

	if (!disk->capacity || runtime_is_marked(disk, MARK))
		return false;
	locate(disk, path);
	return !access(path, F_OK);
}

void enabled_settle(const struct disk *disk)
{
	runtime_mark(disk, MARK);
	runtime_unmark(disk, PAUSE_MARK);
	enabled_end_trial(disk);
}

bool enabled_is_settled(const struct disk *disk)
{
	return runtime_is_marked(disk, MARK);
}

void enabled_pause(const struct disk *disk)
{
	runtime_mark(disk, PAUSE_MARK);
	runtime_mark(disk, MARK);
}

bool enabled_is_paused(const struct disk *disk)
{
	return enabled_is_settled(disk) && runtime_is_marked(disk, PAUSE_MARK);
}

void enabled_begin_trial(const struct disk *disk)
{
	runtime_mark(disk, TRIAL_MARK);
}

void enabled_end_trial(const struct disk *disk)
{
	runtime_unmark(disk, TRIAL_MARK);
}

bool enabled_is_on_trial(const struct disk *disk)
{
	return runtime_is_marked(disk, TRIAL_MARK);
}
