// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "common/memory.h"
#include "common/report.h"

void memory_exhausted(void)
{
	exit(fail(OUTCOME_FAILED, "out of memory"));
}

char *memory_copy_text(const char *text)
{
	char *copy = strdup(text);

	if (!copy)
		memory_exhausted();
	return copy;
}
