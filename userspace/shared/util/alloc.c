// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "shared/util/report.h"
#include "shared/util/alloc.h"

uint64_t physical_memory_bytes(void)
{
	return (uint64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
}

static void *checked(void *memory)
{
	if (!memory)
		exit(fail(EXIT_FAILED, "out of memory"));
	return memory;
}

void *alloc_zeroed(size_t size)
{
	return checked(calloc(1, size));
}

void *alloc_array(void *array, size_t count, size_t size)
{
	return checked(reallocarray(array, count, size));
}

char *alloc_printf(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);
	return checked(text);
}

void words_add(struct words *words, char *word)
{
	*ARRAY_APPEND(words->items, words->count) = word;
}

void words_free(struct words *words)
{
	for (size_t i = 0; i < words->count; i++)
		free(words->items[i]);
	free(words->items);
	*words = (struct words){ 0 };
}
