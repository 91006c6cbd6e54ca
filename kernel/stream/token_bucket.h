/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_TOKEN_BUCKET_H
#define STEADY_STREAM_TOKEN_BUCKET_H

#include "core/stream.h"

/**
 * struct steady_token_bucket - how much of what a program writes, or reads directly, is
 *	within its rate
 * @tokens: bytes that it may still ask for; negative after a request that was not paid in full
 * @depth: what a writer may have unwritten: its buffer, or the larger one that it had before
 * @updated_ns: when @tokens last grew
 * @due: bytes within its rate that no request has been seen for yet
 * @in_calls: bytes that have become due for calls that have not yet returned
 * @recent: due bytes that the chunk which a writer's worker last took may not hold
 * @backdated: the file was dirty when the stream came to it, and has not been written out since
 */
struct steady_token_bucket {
	s64 tokens;
	u64 depth;
	u64 updated_ns;
	u64 due;
	u64 in_calls;
	u64 recent;
	bool backdated;
};

/* All calls need the disk's lock. */

/* Gives a new stream its full burst. */
void steady_bucket_start(struct steady_stream *stream, u64 now);

/* The program asks for @bytes. Returns how many of them are within its rate. */
u64 steady_bucket_take(struct steady_stream *stream, u64 bytes, u64 now);

/* Its primary has been paid for @bytes, any of which may come this way. */
void steady_bucket_expect(struct steady_stream *secondary, u64 bytes);

/* A turn begins. Returns how much it may write again at no charge, having made that due. */
u64 steady_bucket_allow_rewrite(struct steady_stream *stream);

/* The call for which it took @paid bytes has returned, and moved @done. */
void steady_bucket_refund(struct steady_stream *stream, u64 paid, u64 done);

/* Whether a request of @bytes is the stream's and not best effort. The second counts it. */
bool steady_bucket_covers(const struct steady_stream *stream, u64 bytes);
bool steady_bucket_accept(struct steady_stream *stream, u64 bytes);

/* The program has paid for @bytes, and perhaps @syncs. Takes the secondaries' locks. */
void steady_legs_expect(struct steady_stream *primary, u64 bytes, bool syncs);

#endif
