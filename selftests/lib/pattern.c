// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>
#include <sys/param.h>

#include "pattern.h"

#define WORD sizeof(uint64_t)
#define PAGE 4096

uint64_t *aligned_buffer(size_t bytes)
{
	uint64_t *buffer = aligned_alloc(PAGE, roundup(bytes + 2 * WORD, PAGE));

	if (!buffer)
		err(1, "aligned_alloc");
	return buffer;
}

const char *fill_pattern(const struct output *output, uint64_t *buffer, int64_t position,
			 size_t bytes)
{
	size_t skip = position % WORD;
	uint64_t first = output->mark + position - skip;

	for (size_t i = 0; i < howmany(skip + bytes, WORD); i++)
		buffer[i] = first + i * WORD;
	return (const char *)buffer + skip;
}

bool is_film(const uint64_t *words, int64_t position, size_t bytes)
{
	for (size_t i = 0; i < bytes / WORD; i++)
		if (words[i] != position + i * WORD)
			return false;
	return true;
}
