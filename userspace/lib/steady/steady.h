/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libsteady: guaranteed-rate disk streams.
 *
 * Most calls are one ioctl of <linux/steady.h>, which specifies the structures
 * and the errors. A failure is returned as -errno. Two errors are the
 * library's own:
 *
 *   -ENOENT  there is no /dev/steady: the module is not loaded
 *   -EACCES  the caller may not open /dev/steady
 *
 * The structures grow in later releases, so a call that takes one also takes
 * the caller's sizeof. Zero a structure before filling it in. The library keeps
 * no state but that of steady_hold_device(), and every call is thread-safe.
 */
#ifndef STEADY_H
#define STEADY_H

#include <stddef.h>
#include <stdint.h>

#include <linux/steady.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Reserves a rate for an open file. Returns the stream's descriptor (closing it
 * ends the reservation), or -errno: -EBUSY when the disk is full. The direction
 * follows fd's open mode. With flags 0 the rate is constant.
 */
int steady_reserve(int fd, uint64_t bytes_per_second, unsigned int flags);

/*
 * Reserves a variable rate by its peak and its mean, in bytes per second. The peak
 * is guaranteed, or with STEADY_RESERVE_STATISTICAL only the mean.
 */
int steady_reserve_peak(int fd, uint64_t peak_rate, uint64_t mean_rate, unsigned int flags);

/*
 * Reserves a variable rate by the bytes that are read in each slot of time, from the
 * start of the file. The array may be freed when the call returns.
 */
int steady_reserve_schedule(int fd, const uint64_t *slot_bytes, size_t slots, uint64_t slot_ns,
			    unsigned int flags);

/* A schedule in memory. Only the library makes one, so it may grow. */
struct steady_slots {
	uint64_t *bytes;
	size_t count;
	uint64_t slot_ns;
};

/*
 * Reads a schedule from a plain text or CSV file. slot_ns may be 0 if the file says how
 * long a slot is. Returns 0, or -errno with the line and the cause as a phrase in why,
 * which may be NULL: -EBADMSG for a malformed file, -EFBIG or -ERANGE past a limit.
 */
int steady_load_schedule(const char *path, uint64_t slot_ns, struct steady_slots **slots, char *why,
			 size_t why_size);

/* Takes NULL too. */
void steady_free_schedule(struct steady_slots *slots);

/* As steady_reserve(), and request->verdict says why not and what would fit. */
int steady_request(struct steady_reserve *request, size_t size);

/* Answers as steady_request() would, with 0 for yes, and reserves nothing. */
int steady_query(struct steady_reserve *request, size_t size);

/*
 * Reserves all of count requests or none. Returns 0 with their descriptors in streams,
 * or the error of requests[*failed]; *failed is count if no one request is at fault.
 * failed may be NULL. With STEADY_GROUP_QUERY in flags it reserves nothing.
 */
int steady_request_group(struct steady_reserve *requests, int *streams, unsigned int count,
			 size_t entry_size, unsigned int flags, unsigned int *failed);

/*
 * Waits until the buffer of each stream has been filled, so that they can start in step.
 * Returns 0, -ETIMEDOUT, or -ENODEV as soon as one is revoked. A negative timeout
 * is none. A signal does not end the wait.
 */
int steady_wait_buffered(const int *streams, unsigned int count, int timeout_ms);

/*
 * Says that the reader of a schedule goes on from offset now. Returns 0, or -EBUSY if
 * the schedule does not fit from there. The file's position is not moved.
 */
int steady_seek(int stream, uint64_t offset);

/* As steady_seek(), and fills in request->verdict. */
int steady_request_seek(int stream, struct steady_seek *request, size_t size);

/*
 * Gives a stream that has a schedule another one, and other runs. Returns 0, or -EBUSY
 * if they do not fit; the stream is then as it was.
 */
int steady_replan(int stream, struct steady_replan *request, size_t size);

/* Changes a stream's rate. Returns 0; a refused stream keeps its rate. */
int steady_change_rate(int stream, struct steady_set_rate *request, size_t size);

/*
 * Moves a stream and its reservation to the next open file. Returns 0, and the
 * old file may then be closed. After a failure the stream stays where it was.
 */
int steady_move(int stream, int fd);

/* As steady_move(), from any offset, and fills in request->result and request->verdict. */
int steady_request_move(int stream, struct steady_move *request, size_t size);

/* Reads a stream's counters and acknowledges its misses to poll(). Returns 0. */
int steady_get_stream(int stream, struct steady_stream_info *info, size_t size);

/*
 * Lists up to count streams whose id is above after_id. Returns how many;
 * fewer than count means that the list has ended.
 */
int steady_list_streams(uint64_t after_id, struct steady_stream_info *streams, unsigned int count,
			size_t entry_size);

/* Gives a disk its curve. Needs CAP_SYS_ADMIN. Returns 0. */
int steady_set_curve(const struct steady_load_curve *request, size_t size);

/* Says which disks a stacked device lies on. Needs CAP_SYS_ADMIN. Returns 0. */
int steady_set_stack(const struct steady_load_stack *request, size_t size);

/* Asks where the program is in an open file, and whether that has a stream. Returns 0. */
int steady_locate(struct steady_locate *request, size_t size);

/*
 * Returns a descriptor from which read() takes a struct steady_event, of entry_size, for
 * each refusal, miss and revocation.
 */
int steady_listen(size_t entry_size);

/* As steady_listen(), with flags. */
int steady_request_listen(const struct steady_listen *request, size_t size);

/* Returns a watcher: a descriptor from which read() takes the ids of viewings that go on. */
int steady_watch(const struct steady_watch *request, size_t size);

/* Has the readers of a file system observed. Returns 0. */
int steady_watch_fs(int watcher, const struct steady_watch_fs *request, size_t size);

/* Fills in how the viewing viewing->id stands. Returns 0. */
int steady_get_viewing(int watcher, struct steady_viewing_info *viewing, size_t size);

/* Favours a viewing, or changes or ends its stream. Returns 0. */
int steady_tune(int watcher, struct steady_tune *request, size_t size);

/*
 * Opens /dev/steady for all later calls, which then need no right to open it. For a
 * program that is about to give up its privileges. Returns 0.
 */
int steady_hold_device(void);

/* Asks what the loaded module can do. Returns 0. */
int steady_get_features(struct steady_features *features, size_t size);

/* A static English phrase for any enum steady_refusal, known or not. */
const char *steady_refusal_text(uint32_t refusal);

/* The same for an enum steady_revocation. */
const char *steady_revocation_text(uint32_t revocation);

/* The same for an enum steady_standing. */
const char *steady_standing_text(uint32_t standing);

#ifdef __cplusplus
}
#endif

#endif /* STEADY_H */
