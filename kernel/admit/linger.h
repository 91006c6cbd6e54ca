/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_LINGER_H
#define STEADY_ADMIT_LINGER_H

#include <linux/workqueue.h>

/**
 * struct steady_tie - what keeps a stream going without its descriptor
 * @holds: the stream is tied, and has been granted
 * @mapped: any mapping of the file keeps it too
 * @node: in the list of streams whose descriptor is closed
 * @work: closes it
 */
struct steady_tie {
	bool holds;
	bool mapped;
	struct list_head node;
	struct work_struct work;
};

struct steady_stream;

int steady_ties_init(void);
void steady_ties_flush(void);
void steady_ties_exit(void);

/* Takes over the descriptor's reference, and closes the stream once its program has the file no more. */
void steady_tie_keep(struct steady_stream *stream);

#endif
