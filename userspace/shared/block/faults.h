/* SPDX-License-Identifier: GPL-2.0 */
/* What is wrong with the module or a disk, in the words that every program uses for it. */
#ifndef STEADY_BLOCK_FAULTS_H
#define STEADY_BLOCK_FAULTS_H

#include "shared/block/disk.h"

struct fault {
	/* A fixed word, for programs. */
	const char *cause;
	char *text;
	/* A command for a shell, or NULL. */
	char *fix;
};

struct faults {
	struct fault *items;
	size_t count;
};

#define for_each_fault(each, faults)                       \
	for (const struct fault *(each) = (faults)->items; \
	     (each) < (faults)->items + (faults)->count; (each)++)

/* Takes over @text and @fix. A text that is there already is not added again. */
void faults_add(struct faults *faults, const char *cause, char *text, char *fix);
void faults_free(struct faults *faults);
void fault_free(struct fault *fault);

/* The text and the fix in one line, which the caller frees. */
char *fault_line(const struct fault *fault);

/* What a fix begins with, for this user. */
const char *fix_sudo(void);
/* The command that enables @place, a disk's node or a mount point. The caller frees it. */
char *fix_enable(const char *place);

/* Loads the module unless @disk offers steady already, and keeps the cause of a failure. */
enum exit_status module_load(const struct disk *disk);

/* Why the module is not loaded, as far as the last attempt of this boot has shown. */
struct fault module_fault(const char *place);

/* Adds all that keeps streams off @disk itself. If it @was_selected, someone has taken it. */
void faults_find(struct faults *faults, const struct disk *disk, const char *place,
		 bool was_selected);

/* These two prevent no stream, but weaken the guarantee. */

/* Adds one if @disk is behind a USB bridge, and the kernel sends it no flush. */
void faults_find_hidden_cache(struct faults *faults, const struct disk *disk);

/* Adds one if @disk shares its link to the machine with other disks that use steady. */
void faults_find_shared_link(struct faults *faults, const struct disk *disk);

#endif
