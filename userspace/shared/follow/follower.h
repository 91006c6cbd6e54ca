/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_FOLLOWER_H
#define STEADY_FOLLOW_FOLLOWER_H

#include "shared/follow/survey.h"

/*
 * Gives the files of other processes their streams, on the default event loop. A process
 * is forgotten once none of its files waits for anything, so an idle follower never wakes.
 */

/* Looking at a process takes at most one part in so many of a CPU, however many files it has. */
#define FOLLOWER_CPU_DIVISOR 20

/* @config must last. */
void follower_start(const struct follow_config *config);
/* Leaves every stream to the program that has its file. */
void follower_stop(void);

/* The process has opened something. It is surveyed soon, and a few times more. */
void follower_notice(pid_t pid);

/* Surveys it now. Returns false if it has ended. */
bool follower_survey(pid_t pid);

/* Surveys every process on the machine but this one's children, soon. */
void follower_survey_everyone(void);

/* To be called when the configuration has changed, before the loop goes on. */
void follower_forget_rules(void);

/* It lasts until the loop goes on. NULL if it has ended. */
struct process *follower_process(pid_t pid);

/* The CPU time of this thread. */
int64_t follower_cpu_ns(void);

#endif
