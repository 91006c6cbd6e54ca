/* SPDX-License-Identifier: GPL-2.0 */
/* Locks, memory and files that are let go of at the end of a block, as with the kernel's cleanup.h. */
#ifndef STEADY_UTIL_SCOPED_H
#define STEADY_UTIL_SCOPED_H

#include <json.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

static inline void scoped_unlock(pthread_mutex_t *const *mutex)
{
	pthread_mutex_unlock(*mutex);
}

static inline void scoped_free(char *const *text)
{
	free(*text);
}

static inline void scoped_put(struct json_object *const *object)
{
	json_object_put(*object);
}

static inline void scoped_close(const int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

#define guard(mutex)                                                                             \
	__attribute__((cleanup(scoped_unlock), unused)) pthread_mutex_t *const guard_ = (mutex); \
	pthread_mutex_lock(guard_)

/* The value of @expression, which is worked out under the lock. */
#define locked(mutex, expression) \
	({                        \
		guard(mutex);     \
		expression;       \
	})

/* Each goes before the declaration of a variable, which must be given a value there. */
#define auto_free __attribute__((cleanup(scoped_free)))
#define auto_close __attribute__((cleanup(scoped_close)))
#define auto_put __attribute__((cleanup(scoped_put)))

#endif
