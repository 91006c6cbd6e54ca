// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "shared/util/util.h"
#include "shared/block/settings.h"
#include "shared/util/units.h"

#define SHARE_MIN 1
#define SHARE_MAX 90

static const char *const attributes[SETTINGS] = {
	[SETTING_MEMORY] = "queue/iosched/memory_limit_bytes",
	[SETTING_SHARE] = "queue/iosched/best_effort_percent",
	[SETTING_POLICY] = "queue/iosched/policy",
	[SETTING_LOSS] = "queue/iosched/loss_ms",
	[SETTING_CYCLE_MIN] = "queue/iosched/cycle_min_ms",
	[SETTING_CYCLE_MAX] = "queue/iosched/cycle_max_ms",
	[SETTING_CYCLE] = "queue/iosched/cycle_ms",
	[SETTING_ADAPTIVE] = "queue/iosched/adaptive",
	[SETTING_USER_TIME] = "queue/iosched/user_time_percent",
	[SETTING_USER_MEMORY] = "queue/iosched/user_memory_percent",
	[SETTING_USER_STREAMS] = "queue/iosched/user_streams",
};

static const char *const policies[] = {
	[STEADY_POLICY_MEAN] = "mean",
	[STEADY_POLICY_CONSERVATIVE] = "conservative",
	NULL,
};

static enum exit_status parse_ms(const char *what, const char *text, int64_t least, int64_t most,
				 uint64_t *ms)
{
	int64_t ns = 0;
	enum exit_status status = parse_duration(text, &ns);

	*ms = (ns + NSEC_PER_MSEC / 2) / NSEC_PER_MSEC;
	if (!status && (ns < least * NSEC_PER_MSEC || ns > most * NSEC_PER_MSEC))
		return fail(EXIT_USAGE, "the %s '%s' is not from %s to %s", what, text,
			    format_time(least * NSEC_PER_MSEC).text,
			    format_time(most * NSEC_PER_MSEC).text);
	return status;
}

static enum exit_status parse_percent(const char *what, const char *text, uint64_t least,
				      uint64_t most, uint64_t *percent)
{
	char number[64];
	char *sign;

	snprintf(number, sizeof(number), "%s", text);
	sign = strchr(number, '%');
	if (sign && !sign[1])
		*sign = '\0';
	return parse_count(what, number, least, most, percent);
}

static enum exit_status parse_policy(const char *text, uint64_t *policy)
{
	unsigned int index;
	enum exit_status status = parse_word("policy", text, policies, &index);

	*policy = index;
	return status;
}

enum exit_status settings_take_option(struct settings *settings, int option, const char *value)
{
	const enum setting setting = option - SETTING_OPTION;
	uint64_t *result = &settings->values[setting];

	settings->has[setting] = true;
	switch (setting) {
	case SETTING_MEMORY:
		return parse_size(value, result);
	case SETTING_SHARE:
		return parse_percent("share", value, SHARE_MIN, SHARE_MAX, result);
	case SETTING_USER_TIME:
	case SETTING_USER_MEMORY:
		return parse_percent("limit", value, 0, 100, result);
	case SETTING_USER_STREAMS:
		return parse_count("limit", value, 0, STEADY_STREAMS_MAX, result);
	case SETTING_POLICY:
		return parse_policy(value, result);
	case SETTING_LOSS:
		return parse_ms("bound on loss", value, STEADY_LOSS_MIN_MS, STEADY_LOSS_MAX_MS,
				result);
	case SETTING_ADAPTIVE:
		*result = 1;
		return EXIT_OK;
	default:
		return parse_ms("cycle", value, STEADY_CYCLE_MIN_MS, STEADY_CYCLE_MAX_MS, result);
	}
}

void settings_merge(struct settings *settings, const struct settings *later)
{
	if (later->has[SETTING_CYCLE] || later->has[SETTING_ADAPTIVE])
		settings->has[SETTING_CYCLE] = settings->has[SETTING_ADAPTIVE] = false;
	for (enum setting i = 0; i < SETTINGS; i++) {
		if (!later->has[i])
			continue;
		settings->has[i] = true;
		settings->values[i] = later->values[i];
	}
}

struct json_object *settings_to_json(const struct settings *settings)
{
	struct json_object *object = json_object_new_object();

	for (enum setting i = 0; i < SETTINGS; i++) {
		const char *key = basename(attributes[i]);

		if (!settings->has[i])
			continue;
		if (i == SETTING_POLICY)
			object_put_text(object, key, policies[settings->values[i]]);
		else if (i == SETTING_ADAPTIVE)
			object_put_flag(object, key, settings->values[i]);
		else
			object_put_unsigned(object, key, settings->values[i]);
	}
	return object;
}

/* The kernel checks the range of a number. */
static bool value_from_json(struct json_object *member, enum setting setting, uint64_t *value)
{
	if (setting == SETTING_ADAPTIVE && json_object_is_type(member, json_type_boolean)) {
		*value = json_object_get_boolean(member);
		return true;
	}
	if (setting != SETTING_POLICY)
		return object_as_count(member, value);
	for (*value = 0; member && policies[*value]; ++*value)
		if (!strcmp(policies[*value], json_object_get_string(member)))
			return true;
	return false;
}

bool settings_from_json(struct json_object *object, struct settings *settings,
			struct error_text *why)
{
	*settings = (struct settings){ 0 };
	if (!object)
		return true;
	if (!json_object_is_type(object, json_type_object))
		return error_set(why, "its \"settings\" is not an object");

	json_object_object_foreach(object, key, member) {
		enum setting setting = 0;

		while (setting < SETTINGS && strcmp(basename(attributes[setting]), key) != 0)
			setting++;
		if (setting == SETTINGS)
			return error_set(why, "there is no setting \"%s\"", key);
		if (!value_from_json(member, setting, &settings->values[setting]))
			return error_set(why, "its \"%s\" cannot be %s", key,
					 json_object_to_json_string(member));
		settings->has[setting] = true;
	}
	return true;
}

struct settings settings_read(const struct disk *disk)
{
	struct settings settings = { 0 };
	char policy[DISK_WORD_SIZE];

	if (!disk_is_selected(disk))
		return settings;
	for (enum setting i = 0; i < SETTINGS; i++) {
		int64_t number = 0;

		if (i == SETTING_POLICY) {
			settings.has[i] =
				disk_read(disk, attributes[i], policy, sizeof(policy)) > 0;
			if (!strcmp(policy, policies[STEADY_POLICY_CONSERVATIVE]))
				number = STEADY_POLICY_CONSERVATIVE;
		} else {
			settings.has[i] = !disk_read_number(disk, attributes[i], &number);
		}
		settings.values[i] = number;
	}
	return settings;
}

static int write_one(const struct disk *disk, enum setting setting, uint64_t value)
{
	return setting == SETTING_POLICY ?
		       disk_write(disk, attributes[setting], policies[value]) :
		       disk_write_number(disk, attributes[setting], (int64_t)value);
}

/*
 * One setting may make room for another, so what is refused is tried again while any
 * succeeds. Takes those that are written from @left. Returns the error of its first.
 */
static int write_all(const struct disk *disk, struct settings *left)
{
	bool has_advanced;
	int error;

	do {
		has_advanced = false;
		error = 0;
		for (enum setting i = 0; i < SETTINGS; i++) {
			int ret;

			if (!left->has[i] || (i == SETTING_ADAPTIVE && left->has[SETTING_CYCLE]))
				continue;
			ret = write_one(disk, i, left->values[i]);
			left->has[i] = ret;
			has_advanced |= !ret;
			error = error ? error : ret;
		}
	} while (error && has_advanced);
	return error;
}

static enum exit_status fail_bounds(uint64_t least_ms, uint64_t most_ms)
{
	return fail(EXIT_USAGE,
		    "the shortest cycle, %" PRIu64 "ms, would be above the longest, %" PRIu64
		    "ms; see --cycle-min and --cycle-max",
		    least_ms, most_ms);
}

static uint64_t value_or(const struct settings *settings, enum setting setting, uint64_t otherwise)
{
	return settings->has[setting] ? settings->values[setting] : otherwise;
}

static enum exit_status explain(const struct disk *disk, const struct settings *left, int error)
{
	enum setting first = 0;

	while (first + 1 < SETTINGS && !left->has[first])
		first++;
	if (error == -EBUSY)
		return fail(
			EXIT_BUSY,
			"the running streams do not allow that %s on %s; stop some, or change it in smaller steps",
			basename(attributes[first]), disk->name);
	if (error == -EINVAL && first == SETTING_MEMORY)
		return fail(EXIT_USAGE, "%s is more memory than the machine has",
			    format_size(left->values[first]).text);
	return fail_errno(error, "cannot set %s of %s", attributes[first], disk->name);
}

enum exit_status settings_write(const struct disk *disk, const struct settings *settings)
{
	struct settings before = settings_read(disk), left = *settings;
	const uint64_t least =
		value_or(settings, SETTING_CYCLE_MIN, before.values[SETTING_CYCLE_MIN]);
	const uint64_t most =
		value_or(settings, SETTING_CYCLE_MAX, before.values[SETTING_CYCLE_MAX]);
	int error;

	if (least > most && before.has[SETTING_CYCLE_MAX])
		return fail_bounds(least, most);
	error = write_all(disk, &left);
	return error ? explain(disk, &left, error) : EXIT_OK;
}

void settings_restore(const struct disk *disk, const struct settings *before)
{
	const struct settings now = settings_read(disk);
	struct settings left = *before;

	for (enum setting i = 0; i < SETTINGS; i++)
		left.has[i] &= now.values[i] != before->values[i];

	/* An adaptive cycle may have moved by itself. */
	if (now.values[SETTING_ADAPTIVE] && before->values[SETTING_ADAPTIVE])
		left.has[SETTING_CYCLE] = false;
	if (write_all(disk, &left))
		report("some settings of %s stay changed; see 'steadyctl -O'", disk->name);
}

static void apply_ms(const struct settings *settings, enum setting setting, __u64 *ns)
{
	if (settings->has[setting])
		*ns = settings->values[setting] * NSEC_PER_MSEC;
}

enum exit_status settings_apply(const struct settings *settings, struct steady_params *params,
				__u64 *memory_limit)
{
	*memory_limit = value_or(settings, SETTING_MEMORY, *memory_limit);
	params->share_percent = value_or(settings, SETTING_SHARE, params->share_percent);
	params->policy = value_or(settings, SETTING_POLICY, params->policy);
	params->adaptive = value_or(settings, SETTING_ADAPTIVE,
				    params->adaptive && !settings->has[SETTING_CYCLE]);
	apply_ms(settings, SETTING_LOSS, &params->loss_ns);
	apply_ms(settings, SETTING_CYCLE_MIN, &params->cycle_min_ns);
	apply_ms(settings, SETTING_CYCLE_MAX, &params->cycle_max_ns);
	apply_ms(settings, SETTING_CYCLE, &params->cycle_ns);

	if (params->cycle_min_ns > params->cycle_max_ns)
		return fail_bounds(params->cycle_min_ns / NSEC_PER_MSEC,
				   params->cycle_max_ns / NSEC_PER_MSEC);
	return EXIT_OK;
}
