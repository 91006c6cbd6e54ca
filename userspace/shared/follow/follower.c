// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "shared/util/files.h"
#include "shared/util/clock.h"
#include "shared/follow/timer.h"
#include "shared/follow/process.h"

/*
 * An open is announced before its descriptor exists: usually microseconds before, but
 * seconds if it has to truncate a file on a busy disk.
 */
#define SURVEY_FIRST_NS (10 * NSEC_PER_MSEC)
#define SURVEY_LAST_NS (5 * NSEC_PER_SEC)
#define SURVEY_REST_NS (50 * NSEC_PER_MSEC)
#define HEIRS_FIRST_NS (100 * NSEC_PER_MSEC)
/* However many processes open files, they take at most one part in so many of a CPU. */
#define ALL_CPU_DIVISOR 10
/* So that the files of one who is surveyed again and again are matched only once. */
#define KEEP_NS (10 * NSEC_PER_SEC)

static void attend_if_rested(void);
static void survey_everyone(void);

static const struct follow_config *terms;
static LIST_HEAD(, process) processes;
static struct timer next_due = { .expire = attend_if_rested },
		    census = { .expire = survey_everyone };
static int64_t census_rested_ns, all_rested_ns;

int64_t follower_cpu_ns(void)
{
	struct timespec used;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
	return used.tv_sec * NSEC_PER_SEC + used.tv_nsec;
}

void follower_start(const struct follow_config *config)
{
	terms = config;
	raise_file_limit();
}

static void drop(struct process *process)
{
	LIST_REMOVE(process, link);
	process_free(process);
}

void follower_stop(void)
{
	for (struct process *process = LIST_FIRST(&processes), *next; process; process = next) {
		next = LIST_NEXT(process, link);
		drop(process);
	}
	rate_cache_stop();
}

static struct process *find(pid_t pid)
{
	struct process *process = LIST_FIRST(&processes);

	while (process && process->pid != pid)
		process = LIST_NEXT(process, link);
	return process;
}

struct process *follower_process(pid_t pid)
{
	struct process *process = find(pid);

	if (process && !process_has_ended(process))
		return process;
	if (process)
		drop(process);
	process = process_new(terms, pid);
	if (process && process_has_ended(process)) {
		process_free(process);
		return NULL;
	}
	if (process)
		LIST_INSERT_HEAD(&processes, process, link);
	return process;
}

static bool is_idle(const struct process *process)
{
	return process->survey_ns == NEVER && process->review_ns == NEVER;
}

static int64_t due_ns(const struct process *process)
{
	if (is_idle(process))
		return process->kept_ns;
	return MAX(MIN(process->survey_ns, process->review_ns), process->rested_ns);
}

void follower_notice(pid_t pid)
{
	struct process *process = follower_process(pid);

	if (!process)
		return;
	process->noticed_ns = clock_now_ns();
	process->survey_ns = MIN(process->survey_ns, process->noticed_ns + SURVEY_FIRST_NS);
	timer_set_by(&next_due, due_ns(process));
}

static void attend(struct process *process, bool with_survey)
{
	const int64_t began_ns = follower_cpu_ns();

	if (with_survey)
		process_survey(process);
	process->review_ns = process_review(process);
	process->rested_ns =
		clock_now_ns() +
		MAX((follower_cpu_ns() - began_ns) * (FOLLOWER_CPU_DIVISOR - 1), SURVEY_REST_NS);
}

bool follower_survey(pid_t pid)
{
	struct process *process = follower_process(pid);

	if (!process)
		return false;
	attend(process, true);
	process->kept_ns = clock_now_ns() + KEEP_NS;
	timer_set_by(&next_due, due_ns(process));
	return true;
}

static void survey_in_passing(pid_t pid)
{
	struct process *process = follower_process(pid);

	if (!process)
		return;
	attend(process, true);
	if (is_idle(process))
		drop(process);
	else
		timer_set_by(&next_due, due_ns(process));
}

/* Returns whether the process is still of interest. A child may have been given what it opened. */
static bool attend_if_due(struct process *process, struct pids *heirs)
{
	const int64_t now_ns = clock_now_ns(), age_ns = now_ns - process->noticed_ns;
	const bool with_survey = process->survey_ns <= now_ns;

	if (now_ns < due_ns(process))
		return true;
	if (is_idle(process) || process_has_ended(process))
		return false;
	if (with_survey)
		process->survey_ns = age_ns < SURVEY_LAST_NS / 2 ? now_ns + age_ns : NEVER;
	if (with_survey && age_ns >= HEIRS_FIRST_NS)
		proc_add_children(process->pid, heirs);
	attend(process, with_survey);
	return true;
}

/* One that is older than the open cannot have inherited it. */
static void survey_children(struct pids *heirs)
{
	for (size_t i = 0; i < heirs->count; i++) {
		const pid_t pid = heirs->items[i];

		if (pid == getpid() || proc_age_ns(pid) > SURVEY_LAST_NS)
			continue;
		if (!find(pid))
			survey_in_passing(pid);
		proc_add_children(pid, heirs);
	}
}

static void attend_all(void)
{
	const int64_t began_ns = follower_cpu_ns();
	struct pids heirs = { 0 };
	int64_t next_ns = NEVER;

	for (struct process *process = LIST_FIRST(&processes), *next; process; process = next) {
		next = LIST_NEXT(process, link);
		if (attend_if_due(process, &heirs))
			next_ns = MIN(next_ns, due_ns(process));
		else
			drop(process);
	}
	timer_set(&next_due, next_ns);
	survey_children(&heirs);
	free(heirs.items);
	all_rested_ns = clock_now_ns() + (follower_cpu_ns() - began_ns) * (ALL_CPU_DIVISOR - 1);
}

static void attend_if_rested(void)
{
	if (clock_now_ns() < all_rested_ns)
		timer_set(&next_due, all_rested_ns);
	else
		attend_all();
}

static bool is_among(pid_t pid, const struct pids *pids)
{
	for (size_t i = 0; i < pids->count; i++)
		if (pids->items[i] == pid)
			return true;
	return false;
}

static void survey_everyone(void)
{
	const int64_t began_ns = follower_cpu_ns();
	struct pids everyone = { 0 }, own = { 0 };

	*ARRAY_APPEND(own.items, own.count) = getpid();
	proc_add_children(getpid(), &own);
	proc_add_everyone(&everyone);
	for (size_t i = 0; i < everyone.count; i++)
		if (!is_among(everyone.items[i], &own))
			survey_in_passing(everyone.items[i]);
	free(everyone.items);
	free(own.items);
	census_rested_ns =
		clock_now_ns() + (follower_cpu_ns() - began_ns) * (FOLLOWER_CPU_DIVISOR - 1);
}

void follower_survey_everyone(void)
{
	if (terms->rules.count)
		timer_set_by(&census, MAX(clock_now_ns() + SURVEY_FIRST_NS, census_rested_ns));
}

void follower_forget_rules(void)
{
	for (struct process *process = LIST_FIRST(&processes); process;
	     process = LIST_NEXT(process, link))
		process_forget_rules(process);
}
