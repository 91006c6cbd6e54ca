/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_JUDGE_H
#define STEADY_MODEL_JUDGE_H

#include "types.h"

/* Answers as steady_books_admit() would, always with a rate_fit, and changes nothing. */
struct steady_verdict steady_books_query(const struct steady_books *books,
					 const struct steady_scene *scene,
					 const struct steady_member *member);

/* Admits @member unless the verdict is a refusal. That may split others, or shrink the cycle. */
struct steady_verdict steady_books_admit(struct steady_books *books,
					 const struct steady_scene *scene,
					 struct steady_member *member);

/* Gives a member other rates or another file, likewise. What costs no more is not refused. */
struct steady_verdict steady_books_amend(struct steady_books *books,
					 const struct steady_scene *scene,
					 struct steady_member *member,
					 const struct steady_demand *demand,
					 const struct steady_layout *layout);

/* Books a member's schedule from @offset on, likewise. After a refusal it is as it was. */
struct steady_verdict steady_books_reschedule(struct steady_books *books,
					      const struct steady_scene *scene,
					      struct steady_member *member, __u64 offset);

/* The same with another @schedule and @layout. The member's booking then points to that schedule. */
struct steady_verdict steady_books_replan(struct steady_books *books,
					  const struct steady_scene *scene,
					  struct steady_member *member,
					  const struct steady_schedule *schedule, __u64 offset,
					  const struct steady_layout *layout);

#endif
