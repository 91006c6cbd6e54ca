/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_OPERAND_H
#define STEADY_BLOCK_OPERAND_H

#include "shared/block/disk_set.h"

/* What a command line names: disks, partitions, stacked devices and mount points. */
struct operands {
	/* The whole devices that they stand for, and the disks under those. */
	struct disk_set devices;
	struct disk_set disks;
};

enum operand_rule {
	/* Fail for what cannot carry streams. */
	OPERANDS_STRICT,
	/* Take whatever disks can be found under it. */
	OPERANDS_LENIENT,
};

/* @names ends in NULL. Free @operands even if this fails. */
enum exit_status operands_resolve(struct operands *operands, char *const *names,
				  enum operand_rule rule);
void operands_free(struct operands *operands);

#endif
