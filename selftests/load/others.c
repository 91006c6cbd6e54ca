// SPDX-License-Identifier: GPL-2.0
/* The work that competes with the players. */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/sendfile.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../lib/clock.h"
#include "files.h"
#include "../lib/number.h"
#include "others.h"
#include "task.h"

#define COPY_BYTES (128 * KIB)
#define WRITE_BYTES MIB
#define SCRUB_BYTES MIB
#define SCAN_BYTES (64 * KIB)
#define PROBE_BYTES (4 * KIB)
#define PROBE_PERIOD_NS (370 * MS)

struct worker {
	const struct plan *plan;
	struct totals *totals;
	int number; /* among those of its kind */
};

struct library {
	int *files;
	int count;
	char *buffer;
};

/* Adds to a counter while all players run. Returns false once the load is over. */
static bool count(const struct worker *worker, _Atomic int64_t *counter, ssize_t bytes)
{
	int64_t now = now_ns();

	if (bytes < 0 && !power_is_cut(worker->plan))
		err(1, "other work failed");
	if (now >= worker->plan->hold_ns && now < worker->plan->end_ns)
		*counter += bytes;
	return now < worker->plan->end_ns;
}

/* sendfile() reads through the page cache as read() does, and spares emulation a copy. */
static void copy(const struct worker *worker)
{
	int sink = open_file(O_WRONLY, "/dev/null");
	int files = count_files("copy");

	for (int file = worker->number;; file += worker->plan->copies) {
		int fd = open_file(O_RDONLY, "copy%d", file % files);
		ssize_t bytes;

		/* A file that comes round again stands for a new one. */
		posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
		do {
			bytes = sendfile(sink, fd, NULL, COPY_BYTES);
			if (!count(worker, &worker->totals->copy_bytes, bytes))
				return;
		} while (bytes);
		close(fd);
	}
}

static void *copy_inside(void *worker)
{
	copy(worker);
	return NULL;
}

static void scrub(const struct worker *worker)
{
	int fd = open_file(O_RDONLY | O_DIRECT, "/dev/%s", worker->plan->disk);
	char *buffer = map_memory(SCRUB_BYTES, MAP_PRIVATE);
	ssize_t bytes;

	do {
		bytes = read(fd, buffer, SCRUB_BYTES);
		if (!bytes)
			lseek(fd, 0, SEEK_SET);
	} while (count(worker, &worker->totals->copy_bytes, bytes));
}

static void write_in_bulk(const struct worker *worker)
{
	int fd = open_file(O_WRONLY | O_CREAT | O_APPEND, "%s/bulk%d", worker->plan->bulk_directory,
			   worker->number);
	const char *buffer = map_memory(WRITE_BYTES, MAP_PRIVATE);

	while (count(worker, &worker->totals->write_bytes, write(fd, buffer, WRITE_BYTES)))
		;
}

static struct library open_library(void)
{
	struct library library = { .count = count_files("library") };

	library.buffer = map_memory(SCAN_BYTES, MAP_PRIVATE);
	library.files = map_memory(library.count * sizeof(*library.files), MAP_PRIVATE);
	for (int i = 0; i < library.count; i++)
		library.files[i] = open_file(O_RDONLY | O_DIRECT, "library%d", i);
	return library;
}

static ssize_t read_at_random(const struct library *library, ssize_t bytes)
{
	int fd = library->files[random() % library->count];
	off_t places = lseek(fd, 0, SEEK_END) / bytes;

	return pread(fd, library->buffer, bytes, random() % places * bytes);
}

static void scan(const struct worker *worker)
{
	struct library library = open_library();

	while (count(worker, &worker->totals->scan_bytes, read_at_random(&library, SCAN_BYTES)))
		;
}

/* A read counts if any of it falls into the hold, so that a very long one is not lost. */
static void probe(const struct worker *worker)
{
	struct library library = open_library();
	struct totals *totals = worker->totals;

	for (int64_t began = now_ns(); began < worker->plan->end_ns; began = now_ns()) {
		int64_t ended;

		if (read_at_random(&library, PROBE_BYTES) < 0 && !power_is_cut(worker->plan))
			err(1, "the probe failed");
		ended = now_ns();
		if (ended >= worker->plan->hold_ns)
			totals->probe_ns[totals->nr_probes++] = ended - began;
		sleep_until(began + PROBE_PERIOD_NS);
	}
}

static void start_workers(struct worker worker, void (*act)(const struct worker *), int workers)
{
	for (worker.number = 0; worker.number < workers; worker.number++) {
		unsigned int seed = random();
		pid_t pid = fork();

		if (pid < 0)
			err(1, "fork");
		if (pid == 0) {
			prctl(PR_SET_PDEATHSIG, SIGKILL);
			/* A recording must be closed when its recorder closes it. */
			closefrom(STDERR_FILENO + 1);
			srandom(seed);
			act(&worker);
			_exit(0);
		}
	}
}

static void start_copies_inside(struct worker worker)
{
	for (worker.number = 0; worker.number < worker.plan->copies; worker.number++) {
		struct worker *own = map_memory(sizeof(*own), MAP_PRIVATE);
		pthread_t thread;

		*own = worker;
		start_thread(&thread, copy_inside, own);
		pthread_detach(thread);
	}
}

struct totals *start_others(const struct plan *plan)
{
	int64_t probes = (plan->latest_end_ns - plan->hold_ns) / PROBE_PERIOD_NS + 2;
	struct totals *totals =
		map_memory(sizeof(*totals) + probes * sizeof(totals->probe_ns[0]), MAP_SHARED);
	struct worker worker = { .plan = plan, .totals = totals };

	start_workers(worker, copy, plan->copies_inside ? 0 : plan->copies);
	start_workers(worker, write_in_bulk, plan->writers);
	start_workers(worker, scan, plan->scans);
	start_workers(worker, probe, plan->probe);
	start_workers(worker, scrub, plan->scrub);
	if (plan->copies_inside)
		start_copies_inside(worker);
	return totals;
}

void wait_for_others(void)
{
	int status;

	while (wait(&status) > 0)
		if (status)
			errx(1, "some of the other work died, so the load was not as asked for");
}
