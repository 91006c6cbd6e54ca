/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_TARGET_H
#define STEADY_BLOCK_TARGET_H

#include "shared/block/layer.h"
#include "shared/block/obstacle.h"

/* One line of a device-mapper table. Sizes are in bytes. */
struct target {
	uint64_t start;
	uint64_t length;
	const char *type;
	/* These two are cut up in place, so that no copy is made of a key. */
	char *parameters;
	/* Only "raid" needs it. */
	char *status;
};

/* Adds the target to @layer. An obstacle calls its device @name. */
bool target_lay_out(const struct target *target, const char *name, struct layer *layer,
		    struct obstacle *obstacle);

struct crypt_arguments {
	char text[256];
};

/* cryptsetup's options for a set of enum crypt_option. */
struct crypt_arguments target_spell_crypt_options(unsigned int options);

#endif
