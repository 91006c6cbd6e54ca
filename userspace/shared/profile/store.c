// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "model/curve.h"
#include "shared/profile/measure.h"
#include "shared/profile/store.h"

const char *store_directory(void)
{
	const char *directory = getenv(STORE_VARIABLE);

	return directory && *directory ? directory : STORE_DIRECTORY;
}

static void path_of(const struct disk *disk, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%s/%s.json", store_directory(), identity_of(disk).label);
}

static enum exit_status explain(int ret, const char *path, const struct error_text *why)
{
	if (ret == -EBADMSG)
		return fail(EXIT_BAD_PROFILE, "%s is not a usable profile: %s", path, why->text);
	return ret ? fail_errno(ret, "cannot read %s", path) : EXIT_OK;
}

enum exit_status store_read_file(const char *path, struct profile *profile)
{
	struct error_text why;

	return explain(profile_read(path, profile, &why), path, &why);
}

bool profile_is_of(const struct profile *profile, const struct disk *disk)
{
	return !strcmp(profile->identity, identity_of(disk).text) &&
	       profile->curve.capacity == disk->capacity;
}

enum exit_status store_fetch(const struct disk *disk, struct profile *profile, bool *found)
{
	char path[PATH_MAX];
	struct error_text why;
	int ret;

	path_of(disk, path);
	ret = profile_read(path, profile, &why);
	*found = !ret && profile_is_of(profile, disk);
	return ret == -ENOENT || ret == -ENOTDIR ? EXIT_OK : explain(ret, path, &why);
}

enum exit_status store_require(const struct disk *disk, struct profile *profile)
{
	bool found;
	enum exit_status status = store_fetch(disk, profile, &found);

	if (!status && !found)
		return fail(EXIT_NOT_READY, "%s has no stored profile; run 'steadyctl profile %s'",
			    disk->name, disk->node);
	return status;
}

static int keep_if_damaged(const char *path)
{
	struct profile profile;
	struct error_text why;

	if (profile_read(path, &profile, &why) != -EBADMSG)
		return 0;
	return document_set_aside(path, "profile");
}

enum exit_status store_save(const struct disk *disk, const struct profile *profile)
{
	struct json_object *json = profile_to_json(profile);
	char path[PATH_MAX];
	int ret;

	path_of(disk, path);
	ret = keep_if_damaged(path);
	if (!ret)
		ret = document_write(path, json);
	json_object_put(json);
	if (ret)
		return fail_errno(ret, "%s will have to be measured again: cannot store %s",
				  disk->name, path);
	return EXIT_OK;
}

enum exit_status profile_measure(const struct disk *disk, const char *scratch_path,
				 measurement_observer *observer, struct profile *profile)
{
	const struct identity identity = identity_of(disk);
	const char *broken_rule;
	struct scratch scratch = { .fd = -1 };
	enum exit_status status =
		scratch_path ? scratch_open(&scratch, scratch_path, disk) : EXIT_OK;

	if (!status)
		status = measure_disk(disk, scratch_path ? &scratch : NULL, observer,
				      &profile->curve);
	scratch_close(&scratch);
	if (status)
		return status;

	broken_rule = steady_curve_check(&profile->curve);
	if (broken_rule)
		return fail(EXIT_FAILED, "the curve measured on %s is not believable: %s",
			    disk->name, broken_rule);
	memcpy(profile->identity, identity.text, sizeof(profile->identity));
	profile->measured_unix_time = time(NULL);
	return EXIT_OK;
}
