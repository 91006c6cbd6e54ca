/* SPDX-License-Identifier: GPL-2.0 */
/* Getting at an open file by name, though it may have none. */
#ifndef STEADY_UTIL_REOPEN_H
#define STEADY_UTIL_REOPEN_H

struct file_link {
	char text[sizeof("/proc/self/fd/-2147483648")];
};

struct file_link file_link(int fd);

/* An open file of its own, for reading. May be -errno. */
int reopen_file(int fd);

/* Gives it a name, which must be free. Returns 0 or -errno. */
int link_file(int fd, int directory, const char *name);

#endif
