/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RECORD_INPUT_H
#define STEADY_RECORD_INPUT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "shared/util/report.h"

#define INPUT_PIECE_BYTES (256 << 10)

enum input_kind {
	INPUT_PIPE,
	INPUT_STREAM_SOCKET,
	INPUT_FILE,
	/* Datagrams, or a device. A tuner's lets lseek() succeed, but gives nothing again. */
	INPUT_OTHER,
};

/*
 * What is to be recorded. Bytes are looked at first and taken only once a file
 * has them, so that those which cannot be written stay for the next reader.
 */
struct input {
	int fd;
	enum input_kind kind;
	/* A pipe of our own, through which the input pipe is seen without emptying it. */
	int mirror[2];
	size_t peeked;
	/* Bytes that were not taken and cannot be put back. They begin @data. */
	size_t kept;
	/* A failure to read, which is told once those have been taken. */
	int error;
	uint8_t data[INPUT_PIECE_BYTES];
};

/* Neither reads nor changes @fd. */
enum exit_status input_open(struct input *input, int fd);
void input_close(struct input *input);

/* Whether another program writes it, and bytes stay in it until they are taken. */
bool input_is_stream(const struct input *input);

/* Makes room in a pipe for a few seconds at @rate, as far as the system allows. */
void input_enlarge(const struct input *input, uint64_t rate);

/* The bytes that wait in a pipe or a socket, or are kept. */
size_t input_backlog(const struct input *input);

/* Copies up to @limit bytes to @input->data. Returns how many, 0 at the end, or -errno. */
ssize_t input_peek(struct input *input, size_t limit);
/* Takes the first @length of them, and leaves the rest for the next peek. Returns 0 or -errno. */
int input_take(struct input *input, size_t length);

#endif
