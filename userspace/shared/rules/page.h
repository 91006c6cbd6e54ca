/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RULES_PAGE_H
#define STEADY_RULES_PAGE_H

#include "shared/util/report.h"
#include "shared/rules/rule.h"

/* Adds the rules of one INI file. It stops at the first mistake. */
enum exit_status page_read(const char *path, struct rules *rules);

#endif
