/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_PROCESS_TREE_H
#define STEADY_FOLLOW_PROCESS_TREE_H

#include "shared/util/units.h"
#include "shared/follow/lookup.h"

/* Following a process and its descendants by one rule, which a command line gives. */

/* The value of an option with no letter is this much above its key. */
#define PROCESS_TREE_OPTION 0x300

/* clang-format off */
#define PROCESS_TREE_OPTIONS								\
	{ "rate", 'r', .has_value = true },						\
	{ "fallback", PROCESS_TREE_OPTION + KEY_FALLBACK, .has_value = true },		\
	{ "min-size", PROCESS_TREE_OPTION + KEY_MIN_SIZE, .has_value = true },		\
	{ "include", PROCESS_TREE_OPTION + KEY_PATH, .has_value = true },		\
	{ "direction", PROCESS_TREE_OPTION + KEY_DIRECTION, .has_value = true },	\
	{ "priority", PROCESS_TREE_OPTION + KEY_PRIORITY, .has_value = true },		\
	{ "probation", PROCESS_TREE_OPTION + KEY_PROBATION, .has_value = true }
/* clang-format on */

#define PROCESS_TREE_HELP                                                                         \
	"  -r, --rate RATE       for each file, such as 8Mbit/s; or auto, from the file itself\n" \
	"      --fallback RATE   with auto: until the rate is known, and if it cannot be\n"       \
	"      --min-size SIZE   smaller files get no stream, unless they are being written\n"    \
	"                        and named like media; 4MB by default\n"                          \
	"      --include GLOB    only such files, as in '*.mkv' or /srv/films; may be repeated\n" \
	"      --direction WORD  only files that it would read, or write\n" PRIORITY_HELP         \
	"      --probation DURATION\n"                                                            \
	"                        pass over files that are read for less long, as in a scan\n"

enum exit_status process_tree_take_option(int option, const char *value);

/* Checks the options, and that the module is there and can be used. */
enum exit_status process_tree_check(void);

/*
 * Follows @pid and its descendants on the default event loop; only the descendants, if
 * it is this process. @on_end, unless it is NULL, is called when none is left.
 */
void process_tree_follow(pid_t pid, void (*on_end)(void));

/*
 * Leaves the streams to their programs, and says what is left to say. If the last of those
 * @has_ended, it first waits until their streams are gone, so that their mounts are free.
 */
void process_tree_leave(bool has_ended);

#endif
