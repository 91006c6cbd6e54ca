/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_HEAP_H
#define STEADY_UTIL_HEAP_H

#include <stdlib.h>

/* These end the program when memory runs out, which costs no stream: the kernel keeps them. */

/* Zeroed. */
void *heap_new(size_t size);
void *heap_resize(void *array, size_t count, size_t size);
__attribute__((format(printf, 1, 2))) char *heap_print(const char *format, ...);

/* The place of one more element at the end of @array. */
#define HEAP_APPEND(array, count) \
	((array) = heap_resize(array, (count) + 1, sizeof(*(array))), &(array)[(count)++])

struct words {
	char **items;
	size_t count;
};

/* Takes @word over. */
void words_add(struct words *words, char *word);
void words_free(struct words *words);

#endif
