/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_DISK_STATE_H
#define STEADY_MODEL_DISK_STATE_H

#include "combination.h"
#include "judge.h"
#include "reservation.h"

/* Empty books. steady_default_terms() gives a start for @terms. */
void steady_books_init(struct steady_books *books, const struct steady_terms *terms);

void steady_books_release(struct steady_books *books, const struct steady_scene *scene,
			  struct steady_member *member);

/* An administrator's change, unless the members would not fit. Returns whether it is made. */
bool steady_books_set_terms(struct steady_books *books, const struct steady_scene *scene,
			    const struct steady_terms *terms);

/* The curve has changed where it lies. The members are costed again, and may no longer fit. */
void steady_books_reprice(struct steady_books *books, const struct steady_scene *scene);

/* Whether they leave @percent of the cycle to best effort. */
bool steady_books_leave_share(const struct steady_books *books, __u32 percent);

/* A cycle of @length_ns begins: picks its members. This touches nothing that disks share. */
void steady_books_pick(struct steady_books *books, const struct steady_scene *scene);

/* The same, followed by steady_combination_step(). */
void steady_books_cycle(struct steady_books *books, const struct steady_scene *scene);

/* Takes the next member whose cost has changed, or NULL. Nobody has to ask. */
struct steady_member *steady_books_next_change(struct steady_books *books);

#endif
