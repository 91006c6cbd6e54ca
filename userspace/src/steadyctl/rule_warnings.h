/* SPDX-License-Identifier: GPL-2.0 */
/* Why a valid rule, or one of its paths, can give no stream. Only what is certain is told. */
#ifndef STEADY_STEADYCTL_RULE_WARNINGS_H
#define STEADY_STEADYCTL_RULE_WARNINGS_H

#include "shared/rules/rules.h"

struct rule_warning {
	const struct rule *rule;
	/* A fixed word, for programs. */
	const char *kind;
	char *text;
};

struct rule_warnings {
	struct rule_warning *items;
	size_t count;
};

/* It resolves the rules' paths, as steadyd would. */
struct rule_warnings rule_warnings_find(struct rules *rules);
void rule_warnings_free(struct rule_warnings *warnings);

#endif
