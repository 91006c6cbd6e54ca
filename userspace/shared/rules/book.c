// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "shared/rules/book.h"
#include "shared/rules/page.h"

const char *book_default_path(void)
{
	const char *path = getenv(BOOK_VARIABLE);

	return path && *path ? path : BOOK_PATH;
}

char *book_directory(const char *path)
{
	const size_t suffix = fnmatch("*" BOOK_SUFFIX, path, 0) ? 0 : strlen(BOOK_SUFFIX);

	return alloc_printf("%.*s.d", (int)(strlen(path) - suffix), path);
}

bool book_includes(const char *name)
{
	return !fnmatch("*" BOOK_SUFFIX, name, FNM_PERIOD | FNM_CASEFOLD);
}

static enum exit_status read_file(const char *path, struct rules *rules)
{
	struct stat status;

	if (stat(path, &status))
		return errno == ENOENT ? EXIT_OK : fail_errno(errno, "cannot read %s", path);
	/* A named pipe would hold the daemon up. A link to /dev/null masks a file. */
	if (!S_ISREG(status.st_mode))
		return S_ISCHR(status.st_mode) ? EXIT_OK :
						 fail(EXIT_USAGE, "%s is not a file", path);
	if ((uint64_t)status.st_size > BOOK_FILE_BYTES_MAX)
		return fail(EXIT_USAGE, "%s is larger than 1 MiB, the most for rules", path);
	return page_read(path, rules);
}

static int is_included(const struct dirent *entry)
{
	return book_includes(entry->d_name);
}

static enum exit_status read_directory(const char *directory, struct rules *rules)
{
	enum exit_status status = EXIT_OK;
	struct dirent **entries;
	const int count = scandir(directory, &entries, is_included, alphasort);

	if (count < 0)
		return errno == ENOENT ? EXIT_OK : fail_errno(errno, "cannot read %s", directory);
	for (int i = 0; i < count; i++) {
		char *path = alloc_printf("%s/%s", directory, entries[i]->d_name);

		if (!status)
			status = read_file(path, rules);
		free(path);
		free(entries[i]);
	}
	free(entries);
	return status;
}

enum exit_status book_read(const char *path, struct rules *rules)
{
	char *directory = book_directory(path);
	enum exit_status status;

	*rules = (struct rules){ 0 };
	status = read_file(path, rules);
	if (!status)
		status = read_directory(directory, rules);
	if (status)
		rules_free(rules);
	free(directory);
	return status;
}
