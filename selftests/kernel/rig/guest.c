// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <inttypes.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"

void sleep_ms(int ms)
{
	sleep_until(clock_now_ns() + ms * NS_PER_MS);
}

__attribute__((format(printf, 1, 0))) static const char *vtext(const char *format, va_list values)
{
	char *result;

	if (vasprintf(&result, format, values) < 0)
		err(1, "vasprintf");
	return result;
}

const char *text(const char *format, ...)
{
	const char *result;
	va_list values;

	va_start(values, format);
	result = vtext(format, values);
	va_end(values);
	return result;
}

void shell(const char *format, ...)
{
	const char *command;
	va_list values;

	va_start(values, format);
	command = vtext(format, values);
	va_end(values);
	if (system(command))
		errx(1, "failed: %s", command);
}

int must_open(const char *path, int flags)
{
	int fd = open(path, flags | O_CLOEXEC, 0644);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

bool exists(const char *path)
{
	return !access(path, F_OK);
}

const char *read_text(const char *path)
{
	FILE *file = fopen(path, "re");
	char *content = NULL;
	size_t room = 0;
	ssize_t length = file ? getdelim(&content, &room, '\0', file) : -1;

	if (length <= 0)
		err(1, "cannot read %s", path);
	fclose(file);
	if (content[length - 1] == '\n')
		content[length - 1] = '\0';
	return content;
}

int64_t read_number(const char *path)
{
	const char *content = read_text(path);
	char *end;
	int64_t number = strtoimax(content, &end, 10);

	if (end == content || *end)
		errx(1, "%s holds '%s', not a number", path, content);
	return number;
}

int64_t read_field(const char *path, const char *key)
{
	const char *start = text("\n%s ", key);
	const char *line = strstr(text("\n%s", read_text(path)), start);

	if (!line)
		errx(1, "%s has no %s", path, key);
	return strtoimax(line + strlen(start), NULL, 10);
}

int try_write_text(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	int result;

	if (fd < 0)
		return -errno;
	result = write(fd, value, strlen(value)) < 0 ? -errno : 0;
	close(fd);
	return result;
}

void write_text(const char *path, const char *value)
{
	int result = try_write_text(path, value);

	if (result)
		errx(1, "cannot write '%s' to %s: %s", value, path, strerror(-result));
}

int count_entries(const char *directory)
{
	DIR *listing = opendir(directory);
	const struct dirent *entry;
	int count = 0;

	if (!listing)
		err(1, "%s", directory);
	while ((entry = readdir(listing)))
		count += entry->d_name[0] != '.';
	closedir(listing);
	return count;
}

int64_t ram_bytes(void)
{
	return read_field("/proc/meminfo", "MemTotal:") * KIB;
}

int64_t page_bytes(void)
{
	return sysconf(_SC_PAGESIZE);
}

void drop_caches(void)
{
	write_text("/proc/sys/vm/drop_caches", "1");
}

int64_t cached_bytes(int file)
{
	unsigned char *pages;
	struct stat status;
	int64_t bytes = 0;
	char *map;

	if (fstat(file, &status))
		err(1, "fstat");
	map = mmap(NULL, status.st_size, PROT_READ, MAP_SHARED, file, 0);
	pages = malloc(howmany(status.st_size, page_bytes()));
	if (map == MAP_FAILED || !pages || mincore(map, status.st_size, pages))
		err(1, "mincore");
	for (int64_t i = 0; i < howmany(status.st_size, page_bytes()); i++)
		bytes += (pages[i] & 1) * page_bytes();
	munmap(map, status.st_size);
	free(pages);
	return bytes;
}

pid_t spawn(void)
{
	pid_t child = fork();

	if (child < 0)
		err(1, "fork");
	if (!child)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return child;
}

static int await(pid_t child)
{
	int status;

	if (waitpid(child, &status, 0) != child)
		err(1, "waitpid");
	return status;
}

bool succeeds(pid_t child)
{
	return !await(child);
}

bool stop(pid_t child)
{
	int status;

	kill(child, SIGKILL);
	status = await(child);
	return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
}

void raise_descriptor_limit(void)
{
	if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 1 << 16, 1 << 16 }))
		err(1, "setrlimit");
}

const char *make_cgroup(const char *name)
{
	const char *directory = text("/sys/fs/cgroup/%s%d", name, getpid());

	write_text("/sys/fs/cgroup/cgroup.subtree_control", "+memory");
	if (mkdir(directory, 0755))
		err(1, "%s", directory);
	return directory;
}

void join_cgroup(const char *directory)
{
	write_text(text("%s/cgroup.procs", directory), "0");
}

void become(uid_t user)
{
	if (seteuid(0) || setgroups(0, NULL) || setegid(user) || seteuid(user))
		err(1, "seteuid");
}

void enter_user_namespace(void)
{
	if (unshare(CLONE_NEWUSER))
		err(1, "unshare");
}
