/* SPDX-License-Identifier: GPL-2.0 */
/* A striped title's files: reading them with their checksums, and writing them. */
#ifndef STEADY_STRIPES_TITLE_FILES_H
#define STEADY_STRIPES_TITLE_FILES_H

#include "cluster/steady-stripes/depot_set.h"
#include "cluster/stripe/head.h"

struct title_files {
	struct depot_set *set;
	/* For messages. */
	const char *name;
	struct stripe stripe;
	struct head head;
	struct steady_index *index;
	uint8_t *head_bytes;
	/* Fills @data with a fragment. It reports its own failure. */
	enum exit_status (*read)(struct title_files *files, uint32_t fragment, uint8_t *data);
	/* Places that have failed are tried last. */
	bool is_suspect[STRIPE_WIDTH_MAX];
	/* For a bar of progress. */
	uint64_t done_bytes, total_bytes;
};

/* Loads the head of the title that @stripe is set for. Close it even if this fails. */
enum exit_status title_files_open(struct title_files *files);
void title_files_close(struct title_files *files);

/* Writes a column, or with STRIPE_HEAD the head, to that place. */
enum exit_status title_files_put(struct title_files *files, unsigned int column,
				 struct place *place);

#endif
