/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping the list of a process's files in step with /proc. */
#ifndef STEADY_FOLLOW_SURVEY_H
#define STEADY_FOLLOW_SURVEY_H

#include "shared/follow/process.h"

/* NULL if there is no such process. */
struct process *process_new(const struct follow_config *config, pid_t pid);
void process_free(struct process *process);

/* Finds the files that it has open or mapped, and looks at them all. */
void process_survey(struct process *process);

/* Looks at the known files that are due. Returns when the next is, or NEVER. */
int64_t process_review(struct process *process);

/* Has the files matched again at the next survey. Until then, no rule is referred to. */
void process_forget_rules(struct process *process);

/* Whether an open of the file is still waiting for its stream. */
bool process_awaits(const struct process *process, struct file_id id);

/* Whether any of its files has a stream, or waits for one. */
bool process_keeps_media(const struct process *process);

#endif
