// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <time.h>
#include <unistd.h>

#include "shared/follow/lookup.h"
#include "shared/util/text.h"

#define DELETED " (deleted)"
#define STAT_START_FIELD 22

struct proc_path proc_path(pid_t pid, const char *format, ...)
{
	struct proc_path path;
	const int used = snprintf(path.text, sizeof(path.text), "/proc/%d/", pid);
	va_list args;

	va_start(args, format);
	vsnprintf(path.text + used, sizeof(path.text) - used, format, args);
	va_end(args);
	return path;
}

int proc_read(pid_t pid, const char *name, char *text, size_t size)
{
	const ssize_t length = text_read(proc_path(pid, "%s", name).text, text, size);

	return (int)MIN(length, 0);
}

int proc_read_link(struct proc_path link, char target[PATH_MAX])
{
	const ssize_t length = readlink(link.text, target, PATH_MAX - 1);
	const ssize_t kept = length - (ssize_t)strlen(DELETED);

	target[MAX(length, 0)] = '\0';
	if (kept > 0 && !strcmp(target + kept, DELETED))
		target[kept] = '\0';
	return length < 0 ? -errno : 0;
}

int proc_stat(int directory, const char *path, struct statx *status)
{
	return statx(directory, path, AT_STATX_DONT_SYNC | AT_EMPTY_PATH | AT_NO_AUTOMOUNT,
		     STATX_TYPE | STATX_INO | STATX_SIZE | STATX_MTIME | STATX_MNT_ID, status) ?
		       -errno :
		       0;
}

struct file_id file_id_of(const struct statx *status)
{
	return (struct file_id){ makedev(status->stx_dev_major, status->stx_dev_minor),
				 status->stx_ino };
}

/* The text after @label, which is empty if there is none. */
static char *field(char *text, const char *label)
{
	char *at = strstr(text, label);

	return at ? at + strlen(label) : strchr(text, '\0');
}

static void copy_line(char *out, size_t size, const char *text)
{
	snprintf(out, size, "%.*s", (int)strcspn(text, "\n"), text);
}

int proc_read_actor(pid_t thread, struct actor *actor)
{
	char text[2 * PATH_MAX], *end;
	const int ret = proc_read(thread, "status", text, sizeof(text));

	if (ret)
		return ret;
	actor->pid = strtol(field(text, "\nTgid:"), NULL, 10);
	actor->parent = strtol(field(text, "\nPPid:"), NULL, 10);
	actor->real_user = strtoul(field(text, "\nUid:"), &end, 10);
	actor->effective_user = strtoul(end, NULL, 10);

	proc_read(actor->pid, "comm", text, sizeof(text));
	copy_line(actor->comm, sizeof(actor->comm), text);
	proc_read_link(proc_path(thread, "exe"), actor->program);

	*text = '\n';
	proc_read(thread, "cgroup", text + 1, sizeof(text) - 1);
	copy_line(actor->cgroup, sizeof(actor->cgroup), field(text, "\n0::"));
	return 0;
}

int64_t proc_age_ns(pid_t pid)
{
	struct timespec now;
	char text[1024], *at;

	proc_read(pid, "stat", text, sizeof(text));
	/* The name is the second field, and may have spaces. */
	at = strrchr(text, ')');
	for (int i = 2; at && i < STAT_START_FIELD; i++)
		at = strchr(at + 1, ' ');
	if (!at)
		return INT64_MAX;
	clock_gettime(CLOCK_BOOTTIME, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec -
	       strtoll(at, NULL, 10) * (NSEC_PER_SEC / sysconf(_SC_CLK_TCK));
}

int proc_number(const char *name)
{
	return isdigit((unsigned char)*name) ? (int)strtol(name, NULL, 10) : -1;
}

static void add_numbers(const char *path, struct pids *pids)
{
	DIR *directory = opendir(path);

	if (!directory)
		return;
	for (const struct dirent *entry; (entry = readdir(directory));)
		if (proc_number(entry->d_name) >= 0)
			*ARRAY_APPEND(pids->items, pids->count) = proc_number(entry->d_name);
	closedir(directory);
}

void proc_add_everyone(struct pids *pids)
{
	add_numbers("/proc", pids);
}

void proc_add_children(pid_t pid, struct pids *pids)
{
	struct pids threads = { 0 };
	char word[16];

	add_numbers(proc_path(pid, "task").text, &threads);
	for (size_t i = 0; i < threads.count; i++) {
		FILE *file = fopen(proc_path(pid, "task/%d/children", threads.items[i]).text, "re");

		if (!file)
			continue;
		while (fscanf(file, "%15s", word) == 1)
			*ARRAY_APPEND(pids->items, pids->count) = proc_number(word);
		fclose(file);
	}
	free(threads.items);
}

/* START-END rwxp OFFSET MAJOR:MINOR INODE NAME */
static struct mapping parse_mapping(char *line)
{
	struct mapping mapping;
	unsigned int major_number;

	mapping.start = strtoull(line, &line, 16);
	mapping.end = strtoull(line + 1, &line, 16);
	mapping.is_code = line[strlen(" rw")] == 'x';
	mapping.offset = strtoull(line + strlen(" rwxp"), &line, 16);
	major_number = strtoul(line, &line, 16);
	mapping.id.device = makedev(major_number, strtoul(line + 1, &line, 16));
	mapping.id.inode = strtoull(line, NULL, 10);
	return mapping;
}

static void add_mapping(struct mappings *mappings, struct mapping mapping)
{
	/* From the end, since the parts of a file lie together. */
	for (size_t i = mappings->count; i--;) {
		if (is_same_file(mappings->items[i].id, mapping.id)) {
			mappings->items[i].is_code |= mapping.is_code;
			return;
		}
	}
	*ARRAY_APPEND(mappings->items, mappings->count) = mapping;
}

struct mappings proc_read_mappings(pid_t pid)
{
	FILE *file = fopen(proc_path(pid, "maps").text, "re");
	struct mappings mappings = { 0 };
	size_t size = 0, kept = 0;
	char *line = NULL;

	if (!file)
		return mappings;
	while (getline(&line, &size, file) > 0)
		if (strchr(line, '/'))
			add_mapping(&mappings, parse_mapping(line));
	free(line);
	fclose(file);

	for (size_t i = 0; i < mappings.count; i++)
		if (!mappings.items[i].is_code)
			mappings.items[kept++] = mappings.items[i];
	mappings.count = kept;
	return mappings;
}

struct proc_path proc_mapping_link(pid_t pid, const struct mapping *mapping)
{
	return proc_path(pid, "map_files/%" PRIx64 "-%" PRIx64, mapping->start, mapping->end);
}

static int name_if_open(pid_t pid, int fd, struct file_id id, char name[PATH_MAX])
{
	const struct proc_path link = proc_path(pid, "fd/%d", fd);
	struct statx status;

	if (proc_stat(AT_FDCWD, link.text, &status) || !is_same_file(file_id_of(&status), id))
		return -ENOENT;
	return proc_read_link(link, name);
}

/* A line of maps cannot tell a newline in a name from \012, so the name is taken from a link. */
int proc_find_name(pid_t pid, int fd, struct file_id id, char name[PATH_MAX])
{
	int ret = name_if_open(pid, fd, id, name);
	struct mappings mappings = { 0 };
	struct pids fds = { 0 };

	if (ret)
		add_numbers(proc_path(pid, "fd").text, &fds);
	for (size_t i = 0; ret && i < fds.count; i++)
		ret = name_if_open(pid, fds.items[i], id, name);
	if (ret)
		mappings = proc_read_mappings(pid);
	for (size_t i = 0; ret && i < mappings.count; i++)
		if (is_same_file(mappings.items[i].id, id))
			ret = proc_read_link(proc_mapping_link(pid, &mappings.items[i]), name);
	free(fds.items);
	free(mappings.items);
	return ret;
}
