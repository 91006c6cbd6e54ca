// SPDX-License-Identifier: GPL-2.0
/* A library scan: reads both ends of each file, as a media server does for its tags and index. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "../lib/clock.h"
#include "../lib/number.h"

#define FILM_BYTES (32 * MIB)

static const char usage[] = "usage: browse [--make|--keep] FILE...\n"
			    "Scans the files and prints the microseconds taken; or makes them;\n"
			    "or keeps them open for 3 s, and prints how many it could.";
static char buffer[16 * KIB];

/* Only what a scan reads is written. */
static void make(const char *path)
{
	const int fd = creat(path, 0644);

	if (fd < 0 || fallocate(fd, 0, 0, FILM_BYTES) || write(fd, buffer, sizeof(buffer)) < 0 ||
	    pwrite(fd, buffer, sizeof(buffer), FILM_BYTES - sizeof(buffer)) < 0)
		err(1, "%s", path);
	close(fd);
}

static void inspect(const char *path)
{
	const int fd = open(path, O_RDONLY);

	if (fd < 0 || read(fd, buffer, sizeof(buffer)) < 0 ||
	    lseek(fd, -(off_t)sizeof(buffer), SEEK_END) < 0 || read(fd, buffer, sizeof(buffer)) < 0)
		err(1, "%s", path);
	close(fd);
}

int main(int argc, char **argv)
{
	const int64_t began_ns = now_ns();

	if (argc < 2)
		errx(2, "%s", usage);
	if (!strcmp(argv[1], "--make")) {
		for (int i = 2; i < argc; i++)
			make(argv[i]);
		return 0;
	}
	if (!strcmp(argv[1], "--keep")) {
		int kept = 0;

		for (int i = 2; i < argc; i++)
			kept += open(argv[i], O_RDONLY) >= 0;
		printf("%d\n", kept);
		fflush(stdout);
		return (int)sleep(3);
	}
	for (int i = 1; i < argc; i++)
		inspect(argv[i]);
	printf("%lld\n", (now_ns() - began_ns) * 1000 / MS);
	return 0;
}
