/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_SETTINGS_H
#define STEADY_BLOCK_SETTINGS_H

#include "shared/block/disk.h"
#include "shared/util/document.h"
#include "model/cost.h"

/* In the order in which they are written: a cycle clears "adaptive". */
enum setting {
	SETTING_MEMORY,
	SETTING_SHARE,
	SETTING_POLICY,
	SETTING_LOSS,
	SETTING_CYCLE_MIN,
	SETTING_CYCLE_MAX,
	SETTING_CYCLE,
	SETTING_ADAPTIVE,
	SETTING_USER_TIME,
	SETTING_USER_MEMORY,
	SETTING_USER_STREAMS,
	SETTINGS
};

/* Some of a disk's settings, in the units of their sysfs files. */
struct settings {
	bool has[SETTINGS];
	uint64_t values[SETTINGS];
};

/* The value of a setting's option is this much above the setting. */
#define SETTING_OPTION 0x200

/* clang-format off */
#define SETTINGS_OPTIONS							\
	{ "memory", SETTING_OPTION + SETTING_MEMORY, .has_value = true },	\
	{ "share", SETTING_OPTION + SETTING_SHARE, .has_value = true },		\
	{ "policy", SETTING_OPTION + SETTING_POLICY, .has_value = true },	\
	{ "loss", SETTING_OPTION + SETTING_LOSS, .has_value = true },		\
	{ "cycle-min", SETTING_OPTION + SETTING_CYCLE_MIN, .has_value = true },	\
	{ "cycle-max", SETTING_OPTION + SETTING_CYCLE_MAX, .has_value = true },	\
	{ "cycle", SETTING_OPTION + SETTING_CYCLE, .has_value = true },		\
	{ "adaptive", SETTING_OPTION + SETTING_ADAPTIVE, .has_value = false }

#define USER_LIMIT_OPTIONS								\
	{ "user-time", SETTING_OPTION + SETTING_USER_TIME, .has_value = true },		\
	{ "user-memory", SETTING_OPTION + SETTING_USER_MEMORY, .has_value = true },	\
	{ "user-streams", SETTING_OPTION + SETTING_USER_STREAMS, .has_value = true }
/* clang-format on */

#define SETTINGS_HELP                                                                             \
	"      --memory SIZE     the limit on all disks' buffers, such as 128MB or 2GiB\n"        \
	"      --share PERCENT   of each cycle, kept for other IO\n"                              \
	"      --policy WORD     mean or conservative\n"                                          \
	"      --cycle DURATION  fix the cycle, and combine no streams\n"                         \
	"      --adaptive        follow the load, as by default; with --cycle, start from that\n" \
	"      --cycle-min DURATION, --cycle-max DURATION\n"                                      \
	"                        the bounds of a cycle that follows the load\n"                   \
	"      --loss DURATION   with such a cycle, the longest bound on loss of a write stream"

#define USER_LIMIT_HELP                                                                                \
	"      --user-time PERCENT    of the streams' disk time; 75 by default, and 100 is no limit\n" \
	"      --user-memory PERCENT  of the limit on all disks' buffers, likewise\n"                  \
	"      --user-streams COUNT   on each disk"

/* Whether there is one for the whole machine, which every disk shows. */
static inline bool setting_is_shared(enum setting setting)
{
	return setting == SETTING_MEMORY || setting == SETTING_USER_MEMORY;
}

enum exit_status settings_take_option(struct settings *settings, int option, const char *value);

/* Changes @settings so that writing them does what writing them and then @later would. */
void settings_merge(struct settings *settings, const struct settings *later);

/* An object with a member for each that is given, named as its sysfs file. */
struct json_object *settings_to_json(const struct settings *settings);
/* A missing @object has none. */
bool settings_from_json(struct json_object *object, struct settings *settings,
			struct error_text *why);

/* All that @disk has: none unless it uses steady. */
struct settings settings_read(const struct disk *disk);

/* Writes those that are given. After a failure, some may have been. */
enum exit_status settings_write(const struct disk *disk, const struct settings *settings);

/* Takes back what has changed since settings_read() gave @before. */
void settings_restore(const struct disk *disk, const struct settings *before);

/* Does to @params and @memory_limit what writing would do to a disk. */
enum exit_status settings_apply(const struct settings *settings, struct steady_params *params,
				__u64 *memory_limit);

#endif
