/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include "../../kernel/model/admission.h"

#define MS STEADY_NS_PER_MS
#define SECOND STEADY_NS_PER_S
#define KB 1000ULL
#define MB 1000000ULL
#define CAPACITY (64000 * MB)

/*
 * A disk of round numbers. It moves 200 MB/s at its start and 100 MB/s at its
 * end. Reaching a close place takes 5 ms, or 9 ms at worst. A seek over a
 * sixteenth of the disk adds 3 ms to that, and one over all of it 15 ms.
 */
struct steady_curve example_curve(void);

/* A fixed cycle of 1 s, a 10% share and the mean policy. */
struct steady_params example_terms(const struct steady_curve *curve);

/* A file of @pieces of @bytes each from @offset on, with @gap between them. */
struct steady_layout example_file(__u64 offset, __u32 pieces, __u64 bytes, __u64 gap);

/* A schedule of @count slots. It is never freed. */
const struct steady_schedule *example_schedule(const __u64 *slots, __u32 count, __u64 slot_ns);

#endif
