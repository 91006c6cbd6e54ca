// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "guest.h"
#include "trace.h"

void start_trace(void)
{
	close(must_open(TRACING "/trace", O_WRONLY | O_TRUNC));
	write_text(TRACING "/events/steady/enable", "1");
}

void stop_trace(void)
{
	write_text(TRACING "/events/steady/enable", "0");
}

const char **traced(const struct disk *disk, const char *event)
{
	const char *at = read_text(TRACING "/trace"), *label, **lines;
	struct stat status;

	if (stat(text("/dev/%s", disk->name), &status))
		err(1, "%s", disk->name);
	label = text(" steady_%s: %u,%u ", event, major(status.st_rdev), minor(status.st_rdev));
	lines = calloc(strlen(at) / strlen(label) + 1, sizeof(*lines));
	if (!lines)
		err(1, "calloc");
	for (int count = 0; (at = strstr(at, label)); count++) {
		at += strlen(label);
		lines[count] = text("%.*s", (int)strcspn(at, "\n"), at);
	}
	return lines;
}

int count_traced(const struct disk *disk, const char *event)
{
	const char **lines = traced(disk, event);
	int count = 0;

	while (lines[count])
		count++;
	free(lines);
	return count;
}
