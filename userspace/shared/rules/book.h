/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RULES_BOOK_H
#define STEADY_RULES_BOOK_H

#include "shared/rules/rule.h"
#include "shared/util/report.h"

/* The rules as they are stored: a file NAME.conf, and then those in NAME.d by name. */

#define BOOK_VARIABLE "STEADY_RULES"
#define BOOK_PATH "/etc/steady/rules.conf"
#define BOOK_SUFFIX ".conf"
#define BOOK_VERSION 1
#define BOOK_RULES_MAX 1024
#define BOOK_FILE_BYTES_MAX MIB

const char *book_default_path(void);

/* The caller frees it. */
char *book_directory(const char *path);
bool book_includes(const char *name);

/* A missing file has no rules. A mistake is told by file and line, and leaves @rules empty. */
enum exit_status book_read(const char *path, struct rules *rules);

/* Adds the rules of one INI file. It stops at the first mistake. */
enum exit_status page_read(const char *path, struct rules *rules);

#endif
