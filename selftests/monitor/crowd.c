// SPDX-License-Identifier: GPL-2.0
/* Holds many slow streams of one file, so that they all end in the instant in which it is killed. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <steady.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "../lib/number.h"

#define RATE 1000
#define RETRY_US 200000
#define RETRIES 200

int main(int argc, char **argv)
{
	int retries = 0;

	if (argc != 3)
		errx(2, "usage: crowd COUNT FILE");
	for (int64_t left = parse_number(argv[1], 1, 500); left; left--) {
		const int fd = open(argv[2], O_RDONLY);
		int stream;

		if (fd < 0)
			err(1, "%s", argv[2]);
		/* There is room for more once the cycle has grown. */
		while ((stream = steady_reserve(fd, RATE, 0)) == -EBUSY && retries++ < RETRIES)
			usleep(RETRY_US);
		if (stream < 0)
			errx(1, "cannot reserve the last %jd: %s", (intmax_t)left,
			     strerror(-stream));
	}
	puts("ready");
	fflush(stdout);
	return pause();
}
