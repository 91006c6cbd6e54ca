/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_SHED_H
#define STEADY_ADMIT_SHED_H

struct steady_disk;
struct steady_stream;

void steady_shed_init(struct steady_disk *disk);

/* These need both of the disk's locks. */

/* Puts @stream in its disk's list, before all that are to be shed sooner. */
void steady_shed_rank(struct steady_stream *stream);

/* The disk's terms have been copied from its books. Cuts the share if the streams need it. */
void steady_shed_best_effort(struct steady_disk *disk);

#endif
