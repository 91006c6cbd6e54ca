// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>

#include "shared/follow/series.h"
#include "shared/util/alloc.h"

#define DIGITS "0123456789"
/* More would not fit in 64 bits. */
#define DIGITS_MAX 18

/* The number of this @place in the last name of @path, or the end of that. */
static const char *find_number(const char *path, unsigned int place)
{
	const char *at = basename(path);

	for (at += strcspn(at, DIGITS); *at && place; place--) {
		at += strspn(at, DIGITS);
		at += strcspn(at, DIGITS);
	}
	return at;
}

/* A suffix such as .m4s has a digit too. */
static bool is_last_number(const char *end)
{
	const char *suffix = strrchr(end, '.');

	return end + strcspn(end, DIGITS) >= (suffix ?: strchr(end, '\0'));
}

bool series_find_step(const char *before, const char *path, struct series_step *step)
{
	for (unsigned int place = 0;; place++) {
		const char *one = find_number(before, place), *other = find_number(path, place);
		const size_t one_digits = strspn(one, DIGITS), other_digits = strspn(other, DIGITS);
		uint64_t from, to;

		if (!one_digits || !other_digits || one - before != other - path ||
		    strncmp(before, path, one - before) != 0)
			return false;
		if (one_digits == other_digits && !strncmp(one, other, one_digits))
			continue;
		if (MAX(one_digits, other_digits) > DIGITS_MAX ||
		    strcmp(one + one_digits, other + other_digits) != 0)
			return false;

		from = strtoull(one, NULL, 10);
		to = strtoull(other, NULL, 10);
		*step = (struct series_step){
			.place = place,
			.stride = to - from,
			.is_doubtful = to - from != 1 || !is_last_number(one + one_digits),
		};
		return to > from;
	}
}

char *series_next(const char *path, const struct series_step *step)
{
	const char *number = find_number(path, step->place), *listed;
	const int digits = (int)strspn(number, DIGITS);

	if (!step->stride) {
		listed = playlist_after(path);
		return listed ? alloc_printf("%s", listed) : NULL;
	}
	if (!digits || digits > DIGITS_MAX)
		return NULL;
	return alloc_printf("%.*s%0*" PRIu64 "%s", (int)(number - path), path, digits,
			    (uint64_t)strtoull(number, NULL, 10) + step->stride, number + digits);
}
