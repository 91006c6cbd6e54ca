/* SPDX-License-Identifier: GPL-2.0 */
/* What a player of a variable rate reads in each slot of time. A film begins again when it ends. */
#ifndef LOAD_FILM_H
#define LOAD_FILM_H

#include <stdint.h>

struct film {
	int64_t slot_ns;
	int64_t slots;
	int64_t *offsets; /* one more than the slots, from 0 */
	int64_t mean_rate;
	int64_t peak_rate; /* of its highest second */
};

/* From a schedule file. Exits on an error. */
const struct film *load_film(const char *path);

/* Two hours, in which each second is up to @percent above or below @rate, at random. */
const struct film *invent_film(int64_t rate, int percent);

/* The bytes of the @ns that follow the start of the slot @first. */
int64_t film_bytes(const struct film *film, int64_t first, int64_t ns);

/* The bytes of every slot, beginning with @first. The caller frees them. */
uint64_t *film_schedule(const struct film *film, int64_t first);

#endif
