/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_ADMIT_H
#define STEADY_ADMIT_ADMIT_H

#include "core/stream.h"
#include "core/user_arg.h"

/**
 * struct steady_reserve_request - a request for a stream, on its way
 * @argument: where it came from
 * @call: its copy, with the verdict
 * @owner: whom it is for
 * @disk: the one that has refused it, if any has
 * @stream: is closed with the request, until @handle has it
 * @handle: is put with the request, until @fd has it
 * @fd: reserved for @handle, or negative
 */
struct steady_reserve_request {
	struct steady_argument argument;
	struct steady_reserve call;
	struct steady_owner owner;
	dev_t disk;
	struct steady_stream *stream;
	struct file *handle;
	int fd;
};

/*
 * Admits all the new streams or none; for a @query, none. Fills the verdicts and returns 0, or the
 * errno of a refusal. @failed is an index, or @count. Takes steady_admission_mutex.
 */
int steady_admit(struct steady_reserve_request *requests, u32 count, bool query, u32 *failed);

/* These need steady_admission_mutex, and the mutexes of their disks. */

/* A secondary has no demand table, so it reserves the peak of its primary's schedule. */
u64 steady_secondary_rate(const struct steady_stream *primary, const struct steady_demand *demand);

/* -EBUSY if the admitted streams would not fit. A new curve is copied. */
int steady_set_params(struct steady_disk *disk, const struct steady_params *params);

#endif
