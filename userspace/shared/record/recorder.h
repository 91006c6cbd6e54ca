/* SPDX-License-Identifier: GPL-2.0 */
/* A recording: its input, its files, and the loop that copies the one to the other. */
#ifndef STEADY_RECORD_RECORDER_H
#define STEADY_RECORD_RECORDER_H

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/types.h>
#include <time.h>

#include "shared/record/mpegts.h"
#include "shared/stream/stream.h"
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

/* Names the files of a recording: the fields of strftime(), and %N for a counter. */
struct pattern {
	const char *text;
	bool has_counter;
	/* The length of the leading directories that have no field, and so must exist. */
	size_t fixed_length;
};

/* Refuses a pattern that cannot tell segments of @segment_ns apart; 0 means a single file. */
enum exit_status pattern_parse(struct pattern *pattern, const char *text, int64_t segment_ns);

/* Returns 0 or -ENAMETOOLONG. */
int pattern_expand(const struct pattern *pattern, const struct tm *time, uint64_t number,
		   char path[PATH_MAX]);

/* One file of a recording. One thread writes it, and another looks after it. */
struct segment {
	char path[PATH_MAX];
	int fd;
	/* How much of @path is directories that must exist, and that existed. */
	size_t fixed_length;
	size_t found_length;
	_Atomic uint64_t bytes;
	/* So many of the first bytes are known to survive a power cut. */
	uint64_t safe_bytes;
	/* The first failure to reach the disk. The kernel tells of it only once. */
	int error;
	/* Why the reservation did not follow to the next file. */
	int move_error;
};

static inline bool is_out_of_space(int error)
{
	return error == -ENOSPC || error == -EDQUOT || error == -EFBIG;
}

/* Makes a new file, and the directories that have fields. Returns 0 or -errno. */
int segment_create(struct segment *segment, const struct pattern *pattern, time_t start,
		   uint64_t number);

/* Returns 0 or -errno; @written tells how far it came. */
int segment_write(struct segment *segment, const uint8_t *data, size_t length, size_t *written);

/* Each sets @segment->error. The first neither starts IO nor waits for any. */
void segment_check(struct segment *segment);
void segment_sync(struct segment *segment);

/* Syncs the file and its name and closes it. An empty one goes, with what was made for it. */
void segment_close(struct segment *segment);

/* What became of the segments that are closed. */
struct record_totals {
	uint64_t files;
	uint64_t bytes;
	uint64_t safe_bytes;
	char first[PATH_MAX];
	char last[PATH_MAX];
	/* Some data did not reach the disk, or may not have. */
	bool is_damaged;
	/* Some file was written without the reservation. */
	bool was_unreserved;
};

/*
 * A thread for all that can wait for the disk: it makes the next segment ahead,
 * syncs and closes the last one behind, and looks for failed writes. The thread
 * that takes the input never waits for it; a cut comes late instead.
 */
struct segment_manager {
	/* Set by the caller. */
	const struct pattern *pattern;
	int64_t segment_ns;
	int64_t loss_ns;
	struct watcher *watcher;

	/* Becomes readable when data has failed to reach the disk. */
	int failure_event;
	struct record_totals totals;

	pthread_t thread;
	/* Guards the fields down to @is_ending. The thread drops it for all IO. */
	pthread_mutex_t lock;
	pthread_cond_t wake;
	/* The segment being written, and the next or the last: there is never both. */
	struct segment segments[2];
	struct segment *current;
	struct segment *next;
	struct segment *last;
	/* When the next segment begins; 0 until the first byte has come. */
	int64_t cut_ns;
	bool is_ending;

	/* The thread's own. */
	uint64_t number;
	int create_error;
	/* The current segment had @bytes at time @ns, when the stream had @misses. */
	struct mark {
		uint64_t bytes;
		int64_t ns;
		uint64_t misses;
	} mark;
};

/* Makes the first segment, which is then @manager->current. */
enum exit_status segments_open(struct segment_manager *manager);
enum exit_status segments_start(struct segment_manager *manager);

/* Whether the next segment is due and ready. The first call starts the first one's time. */
bool segments_is_cut_due(struct segment_manager *manager);
/* Moves @stream to the next segment and makes that the current one, if it is still ready. */
void segments_cut(struct segment_manager *manager, int stream);

/* Undoes segments_start(). */
void segments_stop(struct segment_manager *manager);
/* Undoes segments_open(): closes every segment, which completes the totals. */
void segments_close(struct segment_manager *manager);

/* The data path: from the input into the manager's current segment. */
struct copy_loop {
	/* Set by the caller. */
	struct input *input;
	struct segment_manager *manager;
	int stream;
	/* A signalfd of the signals that end a recording. */
	int signals;

	/* What ended it, if not the end of the input or the manager's failure event. */
	int signal;
	int read_error;
	int write_error;

	struct cutter cutter;
	/* The cutter holds back all that has come, until it has seen more. */
	bool is_holding;
	bool has_ended;
};

void copy_loop_run(struct copy_loop *loop);

#endif
