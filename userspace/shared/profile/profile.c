// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "model/curve.h"
#include "shared/profile/records.h"

#define KEY_IDENTITY "identity"
#define KEY_TIME "measured_unix_time"
#define KEY_CAPACITY "capacity_bytes"
#define KEY_ZONES "zones"
#define KEY_OFFSET "offset_bytes"
#define KEY_POINTS "points"
#define KEY_SIZE "size_bytes"
#define KEY_MIN "min_bytes_per_second"
#define KEY_MEAN "mean_bytes_per_second"
#define KEY_SEEKS "seeks"
#define KEY_DISTANCE "distance_bytes"
#define KEY_MEAN_NS "mean_ns"
#define KEY_MAX_NS "max_ns"
#define KEY_WRITES "writes"
#define KEY_FLUSH_NS "flush_ns"

static const struct document_format format = { .name = "steady-profile", .version = 1 };

/* A zone, or the writes. */
static void put_place(struct json_object *object, const struct steady_curve *curve, uint64_t offset,
		      const struct steady_curve_point *values)
{
	struct json_object *points;

	object_put_unsigned(object, KEY_OFFSET, offset);
	points = object_put_array(object, KEY_POINTS);
	for (unsigned int i = 0; i < curve->nr_sizes; i++) {
		struct json_object *point = array_append_object(points);

		object_put_unsigned(point, KEY_SIZE, curve->sizes[i]);
		object_put_unsigned(point, KEY_MIN, values[i].min);
		object_put_unsigned(point, KEY_MEAN, values[i].mean);
	}
}

struct json_object *profile_to_json(const struct profile *profile)
{
	const struct steady_curve *curve = &profile->curve;
	struct json_object *root = document_new(&format), *array;

	object_put_text(root, KEY_IDENTITY, profile->identity);
	object_put_unsigned(root, KEY_TIME, profile->measured_unix_time);
	object_put_unsigned(root, KEY_CAPACITY, curve->capacity);

	array = object_put_array(root, KEY_ZONES);
	for (unsigned int i = 0; i < curve->nr_zones; i++)
		put_place(array_append_object(array), curve, curve->zones[i].offset,
			  curve->zones[i].points);

	array = object_put_array(root, KEY_SEEKS);
	for (unsigned int i = 0; i < curve->nr_seeks; i++) {
		struct json_object *seek = array_append_object(array);

		object_put_unsigned(seek, KEY_DISTANCE, curve->seeks[i].distance);
		object_put_unsigned(seek, KEY_MEAN_NS, curve->seeks[i].mean_ns);
		object_put_unsigned(seek, KEY_MAX_NS, curve->seeks[i].max_ns);
	}

	if (profile_has_writes(profile)) {
		struct json_object *writes = json_object_new_object();

		json_object_object_add(root, KEY_WRITES, writes);
		object_put_unsigned(writes, KEY_FLUSH_NS, curve->writes.flush_ns);
		put_place(writes, curve, curve->writes.offset, curve->writes.points);
	}
	return root;
}

static bool get_number(struct json_object *object, const char *key, __u64 *value,
		       struct error_text *why)
{
	struct json_object *member = json_object_object_get(object, key);
	uint64_t number;

	if (!member)
		return error_set(why, "\"%s\" is missing", key);
	if (!object_as_count(member, &number))
		return error_set(why, "\"%s\" is %.40s, not a whole number in range", key,
				 json_object_to_json_string(member));
	*value = number;
	return true;
}

/* Returns NULL with a reason. */
static struct json_object *get_array(struct json_object *object, const char *key, size_t limit,
				     __u32 *length, struct error_text *why)
{
	struct json_object *array = json_object_object_get(object, key);

	if (!json_object_is_type(array, json_type_array)) {
		error_set(why, "\"%s\" is missing or not an array", key);
		return NULL;
	}
	*length = json_object_array_length(array);
	if (!*length || *length > limit) {
		error_set(why, "\"%s\" has %u entries, and must have 1 to %zu", key, *length,
			  limit);
		return NULL;
	}
	return array;
}

/* The first place sets the curve's sizes. */
static bool get_place(struct json_object *object, const char *name, struct steady_curve *curve,
		      __u64 *offset, struct steady_curve_point *values, struct error_text *why)
{
	__u64 sizes[STEADY_CURVE_SIZES] = { 0 };
	struct json_object *points;
	__u32 count;

	points = get_array(object, KEY_POINTS, STEADY_CURVE_SIZES, &count, why);
	if (!points || !get_number(object, KEY_OFFSET, offset, why))
		return false;

	for (unsigned int i = 0; i < count; i++) {
		struct json_object *point = json_object_array_get_idx(points, i);

		if (!get_number(point, KEY_SIZE, &sizes[i], why) ||
		    !get_number(point, KEY_MIN, &values[i].min, why) ||
		    !get_number(point, KEY_MEAN, &values[i].mean, why))
			return false;
	}

	if (curve->nr_sizes &&
	    (count != curve->nr_sizes || memcmp(sizes, curve->sizes, sizeof(sizes)) != 0))
		return error_set(why, "%s has other IO sizes than the first zone", name);
	curve->nr_sizes = count;
	memcpy(curve->sizes, sizes, sizeof(sizes));
	return true;
}

static bool get_zone(struct json_object *object, struct steady_curve *curve, unsigned int index,
		     struct error_text *why)
{
	struct steady_curve_zone *zone = &curve->zones[index];
	char name[32];

	snprintf(name, sizeof(name), "zone %u", index + 1);
	return get_place(object, name, curve, &zone->offset, zone->points, why);
}

static bool get_writes(struct json_object *object, struct steady_curve *curve,
		       struct error_text *why)
{
	struct steady_curve_writes *writes = &curve->writes;

	return !object || (get_place(object, "\"" KEY_WRITES "\"", curve, &writes->offset,
				     writes->points, why) &&
			   get_number(object, KEY_FLUSH_NS, &writes->flush_ns, why));
}

static bool get_curve(struct json_object *root, struct steady_curve *curve, struct error_text *why)
{
	struct json_object *zones, *seeks;
	const char *broken_rule;

	zones = get_array(root, KEY_ZONES, STEADY_CURVE_ZONES, &curve->nr_zones, why);
	if (!zones)
		return false;
	for (unsigned int i = 0; i < curve->nr_zones; i++)
		if (!get_zone(json_object_array_get_idx(zones, i), curve, i, why))
			return false;

	seeks = get_array(root, KEY_SEEKS, STEADY_CURVE_SEEKS, &curve->nr_seeks, why);
	if (!seeks || !get_number(root, KEY_CAPACITY, &curve->capacity, why))
		return false;
	for (unsigned int i = 0; i < curve->nr_seeks; i++) {
		struct json_object *seek = json_object_array_get_idx(seeks, i);

		if (!get_number(seek, KEY_DISTANCE, &curve->seeks[i].distance, why) ||
		    !get_number(seek, KEY_MEAN_NS, &curve->seeks[i].mean_ns, why) ||
		    !get_number(seek, KEY_MAX_NS, &curve->seeks[i].max_ns, why))
			return false;
	}

	if (!get_writes(json_object_object_get(root, KEY_WRITES), curve, why))
		return false;

	broken_rule = steady_curve_check(curve);
	return !broken_rule || error_set(why, "%s", broken_rule);
}

static bool get_profile(struct json_object *root, struct profile *profile, struct error_text *why)
{
	struct json_object *identity = json_object_object_get(root, KEY_IDENTITY);
	__u64 time = 0;

	if (!json_object_is_type(identity, json_type_string) ||
	    snprintf(profile->identity, IDENTITY_SIZE, "%s", json_object_get_string(identity)) >=
		    IDENTITY_SIZE)
		return error_set(why, "\"" KEY_IDENTITY "\" is missing, too long or not a string");
	if (!get_number(root, KEY_TIME, &time, why))
		return false;
	profile->measured_unix_time = time;
	return get_curve(root, &profile->curve, why);
}

int profile_read(const char *path, struct profile *profile, struct error_text *why)
{
	struct json_object *root;
	int ret = document_read(path, &format, &root, why);

	memset(profile, 0, sizeof(*profile));
	if (!ret && !get_profile(root, profile, why))
		ret = -EBADMSG;
	json_object_put(root);
	return ret;
}
