/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where a striped title lies. steady-formats(5) specifies the format.
 *
 *   fragment   0 1 2 3 4 5 6      each is a round of play
 *   column 0   0     3     6      each is one file, in one or two depots
 *   column 1     1     4
 *   column 2       2     5
 */
#ifndef STEADY_STRIPE_STRIPE_H
#define STEADY_STRIPE_STRIPE_H

#include <stdbool.h>
#include <string.h>

#include "lib/media/sidecar.h"
#include "shared/util/document.h"
#include "shared/util/report.h"
#include "shared/util/util.h"

/* The first @index below @count for which @holds, or @count. It holds for all later ones too. */
#define bisect(index, count, holds)                               \
	({                                                        \
		size_t low_ = 0, high_ = (count);                 \
                                                                  \
		while (low_ < high_) {                            \
			const size_t(index) = (low_ + high_) / 2; \
                                                                  \
			if (holds)                                \
				high_ = (index);                  \
			else                                      \
				low_ = (index) + 1;               \
		}                                                 \
		low_;                                             \
	})

/* The random name of a title, a depot, a claim or a node's life. */
#define ID_DIGITS 24

struct id {
	char text[ID_DIGITS + 1];
};

struct id id_new(void);

/* Takes NULL too. */
bool id_parse(const char *text, struct id *id);

static inline bool id_equals(const struct id *one, const struct id *other)
{
	return !strcmp(one->text, other->text);
}

#define STRIPE_WIDTH_MAX 64
#define STRIPE_COPIES_MAX 2

#define ROUND_NS (2 * NSEC_PER_SEC)
#define ROUND_MIN_NS (NSEC_PER_SEC / 4)
#define ROUND_MAX_NS (60 * NSEC_PER_SEC)

/* A file is placed in these equal parts of its disk, which differ in speed. */
#define STRIPE_BANDS 8

struct bands {
	unsigned int first, last;
};

#define ALL_BANDS ((struct bands){ 0, STRIPE_BANDS - 1 })

struct place {
	struct id depot;
	struct bands bands;
};

struct stripe {
	struct id id;
	int64_t round_ns, duration_ns, modified_ns;
	uint64_t bytes;
	uint32_t head_bytes, head_crc;
	unsigned int width, copies;
	struct place places[STRIPE_WIDTH_MAX][STRIPE_COPIES_MAX];
};

#define for_each_place(column, copy, stripe)                                   \
	for (unsigned int(column) = 0; (column) < (stripe)->width; (column)++) \
		for (unsigned int(copy) = 0; (copy) < (stripe)->copies; (copy)++)

/* In place of a column's number, for the file that each of a title's depots has. */
#define STRIPE_HEAD STRIPE_WIDTH_MAX

struct stripe_file {
	char text[ID_DIGITS + sizeof(".head")];
};

struct stripe_file stripe_file(const struct id *id, unsigned int column);
bool stripe_file_parse(const char *text, struct stripe_file *file);

/* Whether the title has that file in that depot. */
bool stripe_has(const struct stripe *stripe, unsigned int column, const struct id *depot);

enum exit_status parse_round(const char *text, int64_t *ns);

extern const struct document_format stripe_format;

struct json_object *stripe_to_json(const struct stripe *stripe);
bool stripe_from_json(struct json_object *document, struct stripe *stripe, struct error_text *why);

#endif
