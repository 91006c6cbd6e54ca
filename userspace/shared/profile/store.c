// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "model/curve.h"
#include "shared/profile/store.h"

const char *store_directory(void)
{
	const char *directory = getenv(STORE_VARIABLE);

	return directory && *directory ? directory : STORE_DIRECTORY;
}

static void path_of(const struct disk *disk, char path[PATH_MAX])
{
	struct identity identity;

	identity_of(disk, &identity);
	snprintf(path, PATH_MAX, "%s/%s.json", store_directory(), identity.label);
}

static enum outcome explain(int ret, const char *path, const struct flaw *flaw)
{
	if (ret == -EBADMSG)
		return fail(OUTCOME_BAD_PROFILE, "%s is not a usable profile: %s", path,
			    flaw->text);
	return ret ? fail_errno(ret, "cannot read %s", path) : OUTCOME_OK;
}

enum outcome store_read_file(const char *path, struct profile *profile)
{
	struct flaw flaw;

	return explain(profile_read(path, profile, &flaw), path, &flaw);
}

bool profile_is_of(const struct profile *profile, const struct disk *disk)
{
	struct identity identity;

	identity_of(disk, &identity);
	return !strcmp(profile->identity, identity.text) &&
	       profile->curve.capacity == disk->capacity;
}

enum outcome store_fetch(const struct disk *disk, struct profile *profile, bool *found)
{
	char path[PATH_MAX];
	struct flaw flaw;
	int ret;

	path_of(disk, path);
	ret = profile_read(path, profile, &flaw);
	*found = !ret && profile_is_of(profile, disk);
	return ret == -ENOENT || ret == -ENOTDIR ? OUTCOME_OK : explain(ret, path, &flaw);
}

enum outcome store_require(const struct disk *disk, struct profile *profile)
{
	bool found;
	enum outcome outcome = store_fetch(disk, profile, &found);

	if (!outcome && !found)
		return fail(OUTCOME_NOT_READY,
			    "%s has no stored profile; run 'steadyctl profile %s'", disk->name,
			    disk->node);
	return outcome;
}

static int keep_if_damaged(const char *path)
{
	struct profile profile;
	struct flaw flaw;

	if (profile_read(path, &profile, &flaw) != -EBADMSG)
		return 0;
	return document_set_aside(path, "profile");
}

enum outcome store_save(const struct disk *disk, const struct profile *profile)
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
	return OUTCOME_OK;
}

enum outcome profile_measure(const struct disk *disk, const char *scratch_path,
			     measurement_observer *observer, struct profile *profile)
{
	struct identity identity;
	const char *broken_rule;
	struct scratch scratch = { .fd = -1 };
	enum outcome outcome =
		scratch_path ? scratch_open(&scratch, scratch_path, disk) : OUTCOME_OK;

	identity_of(disk, &identity);
	if (!outcome)
		outcome = measure_disk(disk, scratch_path ? &scratch : NULL, observer,
				       &profile->curve);
	scratch_close(&scratch);
	if (outcome)
		return outcome;

	broken_rule = steady_curve_check(&profile->curve);
	if (broken_rule)
		return fail(OUTCOME_FAILED, "the curve measured on %s is not believable: %s",
			    disk->name, broken_rule);
	memcpy(profile->identity, identity.text, sizeof(profile->identity));
	profile->measured_unix_time = time(NULL);
	return OUTCOME_OK;
}
