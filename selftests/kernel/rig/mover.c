// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libaio.h>
#include <liburing.h>
#include <sys/param.h>
#include <unistd.h>

#include "calls.h"
#include "films.h"
#include "mover.h"

#define DEPTH 2

/* The IOs that follow the mover's position. Each gives its bytes or -errno, in any order. */
struct batch {
	uint64_t *buffers[DEPTH];
	long results[DEPTH];
	io_context_t context;
	struct io_uring ring;
};

static struct mover reserved(struct mover mover, int64_t rate)
{
	struct answer answer = try_reserve(mover.footage.file, rate);

	if (answer.result < 0)
		errx(1, "cannot reserve: error %d", -answer.result);
	mover.stream = answer.result;
	mover.io_bytes = answer.verdict.io_bytes;
	mover.period_ns = answer.verdict.period_ns;
	return mover;
}

struct mover direct_reader(const struct disk *disk, int film, int64_t rate, enum engine engine)
{
	int file = must_open(film_path(disk, film), O_RDONLY | O_DIRECT);

	return reserved((struct mover){ .footage.file = file, .engine = engine }, rate);
}

struct mover direct_writer(const struct disk *disk, int64_t rate, enum engine engine)
{
	struct footage footage = new_footage(disk, O_WRONLY | O_DIRECT);

	return reserved((struct mover){ .footage = footage, .writes = true, .engine = engine },
			rate);
}

static int64_t offset_of(const struct mover *mover, int index)
{
	return mover->position + index * mover->io_bytes;
}

static void by_plain_calls(const struct mover *mover, struct batch *batch)
{
	int file = mover->footage.file;
	ssize_t done = mover->writes ?
			       pwrite(file, batch->buffers[0], mover->io_bytes, mover->position) :
			       pread(file, batch->buffers[0], mover->io_bytes, mover->position);

	batch->results[0] = done < 0 ? -errno : done;
}

static void by_libaio(const struct mover *mover, struct batch *batch)
{
	struct iocb calls[DEPTH], *list[DEPTH];
	struct io_event events[DEPTH];

	for (int i = 0; i < DEPTH; i++) {
		list[i] = &calls[i];
		(mover->writes ? io_prep_pwrite : io_prep_pread)(list[i], mover->footage.file,
								 batch->buffers[i], mover->io_bytes,
								 offset_of(mover, i));
	}
	if (io_submit(batch->context, DEPTH, list) != DEPTH ||
	    io_getevents(batch->context, DEPTH, DEPTH, events, NULL) != DEPTH)
		errx(1, "libaio failed");
	for (int i = 0; i < DEPTH; i++)
		batch->results[i] = (long)events[i].res;
}

static void by_io_uring(const struct mover *mover, struct batch *batch)
{
	struct io_uring_cqe *completion;

	for (int i = 0; i < DEPTH; i++)
		io_uring_prep_rw(mover->writes ? IORING_OP_WRITE : IORING_OP_READ,
				 io_uring_get_sqe(&batch->ring), mover->footage.file,
				 batch->buffers[i], mover->io_bytes, offset_of(mover, i));
	if (io_uring_submit(&batch->ring) != DEPTH)
		errx(1, "io_uring_submit failed");
	for (int i = 0; i < DEPTH; i++) {
		if (io_uring_wait_cqe(&batch->ring, &completion))
			errx(1, "io_uring_wait_cqe failed");
		batch->results[i] = completion->res;
		io_uring_cqe_seen(&batch->ring, completion);
	}
}

static void move_batch(struct mover *mover, struct batch *batch, int count)
{
	static void (*const engines[ENGINES])(const struct mover *, struct batch *) = {
		[BY_PLAIN_CALLS] = by_plain_calls,
		[BY_LIBAIO] = by_libaio,
		[BY_IO_URING] = by_io_uring,
	};
	int64_t start, ns;

	for (int i = 0; mover->writes && i < count; i++)
		footage_fill(&mover->footage, batch->buffers[i], offset_of(mover, i),
			     mover->io_bytes);

	start = clock_now_ns();
	engines[mover->engine](mover, batch);
	ns = clock_now_ns() - start;
	mover->longest_ns = MAX(mover->longest_ns, ns);

	for (int i = 0; i < count; i++) {
		if (batch->results[i] != (long)mover->io_bytes)
			mover->error = batch->results[i] < 0 ? -batch->results[i] : ENODATA;
		else if (!mover->writes)
			mover->bad_pieces +=
				!is_film(batch->buffers[i], offset_of(mover, i), mover->io_bytes);
	}
	if (!mover->error)
		mover->position = offset_of(mover, count);
}

static void *move_in_thread(void *argument)
{
	struct mover *mover = argument;
	int count = mover->engine == BY_PLAIN_CALLS ? 1 : DEPTH;
	struct batch batch = { 0 };
	int64_t start;

	for (int i = 0; i < count; i++)
		batch.buffers[i] = footage_buffer(mover->io_bytes);
	if ((mover->engine == BY_LIBAIO && io_setup(DEPTH, &batch.context)) ||
	    (mover->engine == BY_IO_URING && io_uring_queue_init(DEPTH, &batch.ring, 0)))
		errx(1, "cannot set engine %d up", mover->engine);

	start = clock_now_ns();
	for (int period = 0; period < mover->periods && !mover->error; period += count) {
		sleep_until(start + period * mover->period_ns);
		move_batch(mover, &batch, count);
	}
	return NULL;
}

void mover_start(struct mover *mover, int periods)
{
	mover->periods = periods;
	if (pthread_create(&mover->thread, NULL, move_in_thread, mover))
		errx(1, "cannot start a mover");
}

void mover_join(struct mover *mover)
{
	pthread_join(mover->thread, NULL);
}
