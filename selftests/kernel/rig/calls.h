/* SPDX-License-Identifier: GPL-2.0 */
/* Short forms of the ioctls. They leave libsteady out, so that it can hide no fault. */
#ifndef RIG_CALLS_H
#define RIG_CALLS_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/steady.h>

struct answer {
	/* A stream descriptor or 0, or -errno. */
	int result;
	struct steady_verdict verdict;
	/* The STEADY_MOVED_* bits of a move. */
	uint32_t moved;
};

/* /dev/steady, opened once. */
int control(void);
int try_ioctl(int fd, unsigned long command, void *argument);

struct answer try_request(unsigned long command, struct steady_reserve request);
struct answer try_reserve(int file, uint64_t rate);
struct answer try_reserve_with_loss(int file, uint64_t rate, uint64_t loss_ns);
struct answer try_query(int file, uint64_t rate);
struct answer try_set_rate(int stream, uint64_t rate);
struct answer try_move_request(int stream, struct steady_move request);
struct answer try_move(int stream, int file);
struct answer try_set_variable_rate(int stream, uint64_t peak, uint64_t mean);
struct answer try_seek(int stream, uint64_t offset);
int try_load_curve(struct steady_load_curve request);

/* The call for all of @requests. Each of @streams is -1 until the kernel writes it. */
struct steady_group group_of(struct steady_reserve *requests, int *streams, int count);
int try_group(struct steady_group *group);

int reserve_request(struct steady_reserve request);
int reserve(int file, uint64_t rate);
int reserve_at(int file, uint64_t rate, int64_t offset);
struct steady_stream_info stream_info(int stream);
int list_streams(uint64_t after_id, struct steady_stream_info *streams, int count);
int count_streams(void);

/* A descriptor that tells of events, and the next of them within @ms; its kind is 0 if none. */
int listen_to_events(void);
struct steady_event next_event(int listener, int ms);

/* What poll() reports for a stream within @ms; 0 for nothing. */
int stream_events(int stream, int ms);
/* Whether it reports POLLOUT within @ms. */
bool is_buffered(int stream, int ms);

#endif
