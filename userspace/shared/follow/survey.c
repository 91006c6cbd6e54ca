// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/pidfd.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/follow/timer.h"
#include "shared/follow/process.h"

struct process *process_new(const struct follow_config *config, pid_t pid)
{
	const int pidfd = pidfd_open(pid, 0);
	struct process *process;

	if (pidfd < 0)
		return NULL;
	process = alloc_zeroed(sizeof(*process));
	process->config = config;
	process->pid = pid;
	process->pidfd = pidfd;
	process->survey_ns = process->review_ns = NEVER;
	return process;
}

void process_free(struct process *process)
{
	for (struct file *file = LIST_FIRST(&process->files), *next; file; file = next) {
		next = LIST_NEXT(file, link);
		file_free(file);
	}
	mounts_free(&process->mounts);
	free(process->open_files);
	close(process->pidfd);
	free(process);
}

static struct file *add_file(struct process *process, int fd)
{
	struct file *file = file_new(process, fd);

	LIST_INSERT_HEAD(&process->files, file, link);
	return file;
}

/* The program has closed it. Its write stream stays for a moment, as a spare. */
static void retire(struct process *process, struct file *file)
{
	if (file->fd >= 0)
		process->open_files[file->fd] = NULL;
	file_close(file);
	if (file->stream < 0)
		return;
	for (struct file *other = LIST_FIRST(&process->files); other;
	     other = LIST_NEXT(other, link))
		if (other->stage == STAGE_REFUSED && other->direction == DIRECTION_WRITE)
			other->due_ns = 0;
}

static struct file **place_of(struct process *process, size_t fd)
{
	if (fd >= process->nr_open_files) {
		process->open_files =
			alloc_array(process->open_files, 2 * fd + 1, sizeof(struct file *));
		while (process->nr_open_files <= 2 * fd)
			process->open_files[process->nr_open_files++] = NULL;
	}
	return &process->open_files[fd];
}

static void see_descriptor(struct process *process, int fd, const struct statx *status)
{
	struct file **place = place_of(process, fd);

	if (*place && !file_is_still(*place, status))
		retire(process, *place);
	if (!*place)
		*place = add_file(process, fd);
	file_see(*place, status);
}

static void tell_closed(struct process *process, int error)
{
	const struct subject subject = { .comm = process->comm, .pid = process->pid };

	/* One that is ending looks the same, for a moment. */
	if (error == ENOENT || process->is_closed_to_us || process->surveys < 3)
		return;
	process->is_closed_to_us = true;
	if (journal_admits(TOPIC_OBSTACLE))
		journal_write(TOPIC_OBSTACLE, &subject, "cannot see its files: %s",
			      strerror(error));
}

static void survey_descriptors(struct process *process)
{
	DIR *directory = opendir(proc_path(process->pid, "fd").text);
	struct statx status;

	if (!directory) {
		tell_closed(process, errno);
		return;
	}
	for (const struct dirent *entry; (entry = readdir(directory));)
		if (proc_number(entry->d_name) >= 0 &&
		    !proc_stat(dirfd(directory), entry->d_name, &status) &&
		    S_ISREG(status.stx_mode))
			see_descriptor(process, proc_number(entry->d_name), &status);
	closedir(directory);
}

static void see_mapping(struct process *process, const struct mapping *mapping)
{
	struct file *file, *known = NULL;
	bool is_open = false;

	for (file = LIST_FIRST(&process->files); file; file = LIST_NEXT(file, link)) {
		if (file->fd >= 0 && file->seen == process->surveys &&
		    is_same_file(file->now.id, mapping->id))
			is_open = file->is_mapped = true;
		else if (file->stage != STAGE_CLOSED && is_same_file(file->mapping.id, mapping->id))
			known = file;
	}
	if (!is_open)
		file_see_mapping(known ?: add_file(process, -1), mapping);
}

static void survey_mappings(struct process *process)
{
	const struct mappings mappings = proc_read_mappings(process->pid);

	for (size_t i = 0; i < mappings.count; i++)
		see_mapping(process, &mappings.items[i]);
	free(mappings.items);
}

/* A shell opens a redirection before it becomes the program. */
static void notice_exec(struct process *process)
{
	char comm[COMM_SIZE + 1];

	proc_read(process->pid, "comm", comm, sizeof(comm));
	comm[MAX(strlen(comm), 1) - 1] = '\0';
	if (!strcmp(comm, process->comm))
		return;
	memcpy(process->comm, comm, COMM_SIZE);
	process_forget_rules(process);
}

void process_survey(struct process *process)
{
	struct file *file;

	process->surveys++;
	notice_exec(process);
	/* In this order, a file that is mapped and closed meanwhile is seen by one of them. */
	survey_descriptors(process);
	survey_mappings(process);
	for (file = LIST_FIRST(&process->files); file; file = LIST_NEXT(file, link))
		if (file->seen != process->surveys && file->stage != STAGE_CLOSED)
			retire(process, file);
	for (file = LIST_FIRST(&process->files); file; file = LIST_NEXT(file, link))
		if (file->stage != STAGE_CLOSED)
			file_look(file);
}

static void review(struct process *process, struct file *file)
{
	if (file_refresh(file))
		file_look(file);
	else
		retire(process, file);
}

int64_t process_review(struct process *process)
{
	const int64_t now_ns = clock_now_ns();
	int64_t due_ns = NEVER;
	struct file *file, *next;

	for (file = LIST_FIRST(&process->files); file; file = LIST_NEXT(file, link))
		if (file->stage != STAGE_CLOSED && file->due_ns <= now_ns)
			review(process, file);
	for (file = LIST_FIRST(&process->files); file; file = next) {
		next = LIST_NEXT(file, link);
		if (file->stage == STAGE_CLOSED && (file->stream < 0 || file->due_ns <= now_ns)) {
			LIST_REMOVE(file, link);
			file_free(file);
		} else {
			due_ns = MIN(due_ns, file->due_ns);
		}
	}
	return due_ns;
}

void process_forget_rules(struct process *process)
{
	mounts_free(&process->mounts);
	for (struct file *file = LIST_FIRST(&process->files); file; file = LIST_NEXT(file, link))
		file_forget_rules(file);
}

bool process_awaits(const struct process *process, struct file_id id)
{
	for (struct file *file = LIST_FIRST(&process->files); file; file = LIST_NEXT(file, link))
		if (file->stage == STAGE_WAITING && is_same_file(file->now.id, id))
			return true;
	return false;
}

bool process_keeps_media(const struct process *process)
{
	for (struct file *file = LIST_FIRST(&process->files); file; file = LIST_NEXT(file, link))
		if (file->stage == STAGE_WAITING || file->stage == STAGE_RESERVED)
			return true;
	return false;
}
