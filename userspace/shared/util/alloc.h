/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_ALLOC_H
#define STEADY_UTIL_ALLOC_H

#include <stdint.h>
#include <stdlib.h>

uint64_t physical_memory_bytes(void);

/* These end the program when memory runs out, which costs no stream: the kernel keeps them. */

/* Zeroed. */
void *alloc_zeroed(size_t size);
void *alloc_array(void *array, size_t count, size_t size);
__attribute__((format(printf, 1, 2))) char *alloc_printf(const char *format, ...);

/* The place of one more element at the end of @array. */
#define ARRAY_APPEND(array, count) \
	((array) = alloc_array(array, (count) + 1, sizeof(*(array))), &(array)[(count)++])

struct words {
	char **items;
	size_t count;
};

/* Takes @word over. */
void words_add(struct words *words, char *word);
void words_free(struct words *words);

#endif
