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
#include "direct_client.h"

#define DEPTH 2

/* The IOs that follow the client's position. Each gives its bytes or -errno, in any order. */
struct batch {
	uint64_t *buffers[DEPTH];
	long results[DEPTH];
	io_context_t context;
	struct io_uring ring;
};

static struct direct_client reserved(struct direct_client client, int64_t rate)
{
	struct answer answer = try_reserve(client.output.file, rate);

	if (answer.result < 0)
		errx(1, "cannot reserve: error %d", -answer.result);
	client.stream = answer.result;
	client.io_bytes = answer.verdict.io_bytes;
	client.period_ns = answer.verdict.period_ns;
	return client;
}

struct direct_client direct_reader(const struct disk *disk, int film, int64_t rate,
				   enum engine engine)
{
	int file = must_open(film_path(disk, film), O_RDONLY | O_DIRECT);

	return reserved((struct direct_client){ .output.file = file, .engine = engine }, rate);
}

struct direct_client direct_writer(const struct disk *disk, int64_t rate, enum engine engine)
{
	struct output output = new_output(disk, O_WRONLY | O_DIRECT);

	return reserved(
		(struct direct_client){ .output = output, .writes = true, .engine = engine }, rate);
}

static int64_t offset_of(const struct direct_client *client, int index)
{
	return client->position + index * client->io_bytes;
}

static void by_plain_calls(const struct direct_client *client, struct batch *batch)
{
	int file = client->output.file;
	ssize_t done = client->writes ?
			       pwrite(file, batch->buffers[0], client->io_bytes, client->position) :
			       pread(file, batch->buffers[0], client->io_bytes, client->position);

	batch->results[0] = done < 0 ? -errno : done;
}

static void by_libaio(const struct direct_client *client, struct batch *batch)
{
	struct iocb calls[DEPTH], *list[DEPTH];
	struct io_event events[DEPTH];

	for (int i = 0; i < DEPTH; i++) {
		list[i] = &calls[i];
		(client->writes ? io_prep_pwrite :
				  io_prep_pread)(list[i], client->output.file, batch->buffers[i],
						 client->io_bytes, offset_of(client, i));
	}
	if (io_submit(batch->context, DEPTH, list) != DEPTH ||
	    io_getevents(batch->context, DEPTH, DEPTH, events, NULL) != DEPTH)
		errx(1, "libaio failed");
	for (int i = 0; i < DEPTH; i++)
		batch->results[i] = (long)events[i].res;
}

static void by_io_uring(const struct direct_client *client, struct batch *batch)
{
	struct io_uring_cqe *completion;

	for (int i = 0; i < DEPTH; i++)
		io_uring_prep_rw(client->writes ? IORING_OP_WRITE : IORING_OP_READ,
				 io_uring_get_sqe(&batch->ring), client->output.file,
				 batch->buffers[i], client->io_bytes, offset_of(client, i));
	if (io_uring_submit(&batch->ring) != DEPTH)
		errx(1, "io_uring_submit failed");
	for (int i = 0; i < DEPTH; i++) {
		if (io_uring_wait_cqe(&batch->ring, &completion))
			errx(1, "io_uring_wait_cqe failed");
		batch->results[i] = completion->res;
		io_uring_cqe_seen(&batch->ring, completion);
	}
}

static void run_batch(struct direct_client *client, struct batch *batch, int count)
{
	static void (*const engines[ENGINES])(const struct direct_client *, struct batch *) = {
		[BY_PLAIN_CALLS] = by_plain_calls,
		[BY_LIBAIO] = by_libaio,
		[BY_IO_URING] = by_io_uring,
	};
	int64_t start, ns;

	for (int i = 0; client->writes && i < count; i++)
		fill_pattern(&client->output, batch->buffers[i], offset_of(client, i),
			     client->io_bytes);

	start = clock_now_ns();
	engines[client->engine](client, batch);
	ns = clock_now_ns() - start;
	client->longest_ns = MAX(client->longest_ns, ns);

	for (int i = 0; i < count; i++) {
		if (batch->results[i] != (long)client->io_bytes)
			client->error = batch->results[i] < 0 ? -batch->results[i] : ENODATA;
		else if (!client->writes)
			client->bad_pieces +=
				!is_film(batch->buffers[i], offset_of(client, i), client->io_bytes);
	}
	if (!client->error)
		client->position = offset_of(client, count);
}

static void *run_in_thread(void *argument)
{
	struct direct_client *client = argument;
	int count = client->engine == BY_PLAIN_CALLS ? 1 : DEPTH;
	struct batch batch = { 0 };
	int64_t start;

	for (int i = 0; i < count; i++)
		batch.buffers[i] = aligned_buffer(client->io_bytes);
	if ((client->engine == BY_LIBAIO && io_setup(DEPTH, &batch.context)) ||
	    (client->engine == BY_IO_URING && io_uring_queue_init(DEPTH, &batch.ring, 0)))
		errx(1, "cannot set engine %d up", client->engine);

	start = clock_now_ns();
	for (int period = 0; period < client->periods && !client->error; period += count) {
		sleep_until(start + period * client->period_ns);
		run_batch(client, &batch, count);
	}
	return NULL;
}

void client_start(struct direct_client *client, int periods)
{
	client->periods = periods;
	if (pthread_create(&client->thread, NULL, run_in_thread, client))
		errx(1, "cannot start a client");
}

void client_join(struct direct_client *client)
{
	pthread_join(client->thread, NULL);
}
