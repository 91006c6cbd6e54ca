/* SPDX-License-Identifier: GPL-2.0 */
/* The processes that are followed, their files, and their way to a stream. */
#ifndef STEADY_FOLLOW_PROCESS_H
#define STEADY_FOLLOW_PROCESS_H

#include <poll.h>
#include <sys/queue.h>

#include "shared/follow/logging.h"

/* A process that is followed, its files, and their way to a stream. */

/* What is followed, and on whose word. */
struct follow_config {
	struct rules rules;
	/* This program's own, in which the rules' paths are meant. */
	struct mounts mounts;
	/* For a command line, which names no place: files on other disks are to be expected. */
	bool is_everywhere;
	/* If not NULL, it gets the streams that are reserved. */
	struct stream_ids *stream_ids;
};

/* A process that is being followed. Nothing of it is kept open but write streams. */
struct process {
	LIST_ENTRY(process) link;
	const struct follow_config *config;
	pid_t pid;
	int pidfd;
	char comm[COMM_SIZE];
	/* Read only once a file is in a mount that the configuration does not have. */
	struct mounts mounts;
	bool is_closed_to_us;

	LIST_HEAD(, file) files;
	/* Those of them that are open, by descriptor. */
	struct file **open_files;
	size_t nr_open_files;
	unsigned long surveys;

	/* The follower's timetable. */
	int64_t noticed_ns;
	int64_t survey_ns;
	int64_t review_ns;
	int64_t rested_ns;
	int64_t kept_ns;
};

static inline bool process_has_ended(const struct process *process)
{
	return poll(&(struct pollfd){ .fd = process->pidfd, .events = POLLIN }, 1, 0) > 0;
}

/* Keeping the list of a process's files in step with /proc. */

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

/* The first rule that covers a file for each direction, or NULL. Its size is not considered. */
struct rule_match {
	const struct rule *rules[DIRECTION_BOTH];
	/* As this program would name the file; NULL if no rule covers it. The caller frees it. */
	char *path;
};

/* @link is the file's link in /proc, and @mount_id that of the mount it was opened in. */
struct rule_match match_file(struct process *process, struct proc_path link, uint64_t mount_id,
			     const struct file_version *version);

/* The loader has a library open before any of it is mapped as code. */
bool is_library_name(const char *path);

/* Whether this is the first time that it is asked about @device. */
bool is_new_device(dev_t device);

enum stage {
	/* It needs no stream, as far as can be told now. */
	STAGE_IGNORED,
	/* It may yet grow to the rule's size. */
	STAGE_SMALL,
	/* For its probation to end, for the program to use it, or for its rate. */
	STAGE_WAITING,
	STAGE_REFUSED,
	STAGE_RESERVED,
	STAGE_CLOSED,
};

/* A file that a followed process has open, or has only mapped. */
struct file {
	LIST_ENTRY(file) link;
	struct process *process;
	/* The process's descriptor, or -1. */
	int fd;
	/* Zero unless it is only mapped. */
	struct mapping mapping;
	uint64_t mount_id;
	struct file_version now;
	/* The process's survey that last saw it. */
	unsigned long seen;

	bool is_matched;
	struct rule_match match;
	enum stage stage;
	/* When to look again, even if the process opens nothing. */
	int64_t due_ns;

	/* What it was like at the first look, which tells what the program does with it. */
	int64_t since_ns;
	struct file_version first;
	uint64_t first_position;
	bool has_moved;
	bool is_mapped;
	/* Its reads are left to the viewings. */
	bool is_watched;
	/* DIRECTION_BOTH while it is not known. */
	enum direction direction;

	/* The version that was given to the rate cache; zero before. */
	struct file_version probed;
	/* 0 while it is not known. */
	uint64_t rate;
	/* It is a fallback, until the probe answers. */
	bool is_rate_provisional;
	/* It is the mean of a schedule, which the rate cache has. */
	bool is_scheduled;
	uint64_t stream_id;
	/* Held only to move it or to change its rate; otherwise -1. */
	int stream;
};

struct file *file_new(struct process *process, int fd);
void file_free(struct file *file);

void file_see(struct file *file, const struct statx *status);
void file_see_mapping(struct file *file, const struct mapping *mapping);

/* Whether the descriptor, which now has @status, is the same as ever. */
bool file_is_still(const struct file *file, const struct statx *status);
/* Sees it again without a survey. Returns whether the process still has it. */
bool file_refresh(struct file *file);

/* Takes it as far towards a stream as it can go now. */
void file_look(struct file *file);

void file_close(struct file *file);
void file_forget_rules(struct file *file);

/* NULL while the direction is not known. */
const struct rule *file_rule(const struct file *file);
struct subject file_subject(const struct file *file);

/* A descriptor for another process's file, kept only for the moment of a look. */
struct borrowed_fd {
	/* The process's own open file, or a new one if it has only a mapping. */
	int fd;
	int flags;
	uint64_t position;
	bool has_stream;
	/* Its reads are told as a viewing, and some have been. */
	bool is_watched;
	bool is_viewed;
};

struct proc_path borrowed_fd_link(const struct file *file);

/* These return 0 or -errno. The caller closes what it gets. */
int borrowed_fd_stat(const struct file *file, struct statx *status);
int borrowed_fd_get(const struct file *file, struct borrowed_fd *borrowed);

/* Getting a stream for a file that has earned one. */

/* Returns false if its rate is not known yet. Otherwise the file has its new stage. */
bool reserve_try(struct file *file, const struct borrowed_fd *borrowed);

/* Gives a stream that began at the fallback its own rate, once that is known. */
void reserve_update(struct file *file, const struct borrowed_fd *borrowed);

/* Its own reservation, or its move to a file that it has made ready, would fail beside ours. */
bool reserves_by_itself(pid_t pid, const char *comm);

/* Tells why @request has failed with @error. */
void tell_not_reserved(const struct follow_config *config, const struct subject *subject,
		       struct file_id id, const struct steady_reserve *request, int error);

/* Closes the stream's descriptor, if it is held. The stream lasts while the program has the file. */
void reserve_release(struct file *file);

/*
 * Gives other processes streams for the files that they write, map or read directly, and for
 * those whose readers the module cannot observe. It runs on the default event loop. A process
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
