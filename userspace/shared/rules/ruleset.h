/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RULES_RULESET_H
#define STEADY_RULES_RULESET_H

#include "shared/rules/rule.h"
#include "shared/util/report.h"

/* The rules as they are stored: a file NAME.conf, and then those in NAME.d by name. */

#define RULESET_VARIABLE "STEADY_RULES"
#define RULESET_PATH "/etc/steady/rules.conf"
#define RULESET_SUFFIX ".conf"
#define RULESET_VERSION 1
#define RULESET_RULES_MAX 1024
#define RULESET_FILE_BYTES_MAX MIB

const char *ruleset_default_path(void);

/* The caller frees it. */
char *ruleset_directory(const char *path);
bool ruleset_includes(const char *name);

/* A missing file has no rules. A mistake is told by file and line, and leaves @rules empty. */
enum exit_status ruleset_read(const char *path, struct rules *rules);

/* Adds the rules of one INI file. It stops at the first mistake. */
enum exit_status ruleset_read_file(const char *path, struct rules *rules);

#endif
