// SPDX-License-Identifier: GPL-2.0
/*
 * usage: ioctl_fuzz SEED CALLS DEVICE FILE...
 *
 * Makes random calls of steady's ioctls, mostly good and now and then with a field, the
 * size or the address spoiled. Fails at an error that the UAPI does not name, or if some
 * ioctl has never succeeded. It is built for 64 and for 32 bits.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/steady.h>

#define COUNT(array) (sizeof(array) / sizeof(*(array)))
#define PICK(array) ((array)[below(COUNT(array))])
#define GROUP 4

/* Which calls succeed depends on timing too. So it goes on, up to so many times as long. */
#define OVERTIME 10

static int control, watcher, device, files[12], streams[16];

static union {
	struct steady_reserve reserve;
	struct steady_group group;
	struct steady_list list;
	struct steady_locate locate;
	struct steady_listen listen;
	struct steady_load_curve curve;
	struct steady_load_stack stack;
	struct steady_set_rate rate;
	struct steady_move move;
	struct steady_seek seek;
	struct steady_replan replan;
	struct steady_viewing_info viewing;
	struct steady_tune tune;
	uint32_t words[1 << (_IOC_SIZEBITS - 2)];
} argument;

/* What an argument points to. A spoiled count makes the kernel go on past the part in use. */
static struct steady_reserve requests[2 * STEADY_GROUP_MAX];
static int granted[STEADY_GROUP_MAX];
static struct steady_stream_info listed[4 * STEADY_GROUP_MAX];
static uint64_t slots[64];
static struct steady_run runs[32];

static uint32_t below(uint32_t limit)
{
	return lrand48() % limit;
}

static uint64_t odd_number(void)
{
	static const uint64_t numbers[] = { 0,		1,	    4095,
					    INT32_MAX,	1ULL << 32, INT64_MAX,
					    1ULL << 63, UINT64_MAX, STEADY_RATE_MAX };

	return PICK(numbers);
}

static uint64_t some_rate(void)
{
	return below(10) ? 1 + below(1 << below(23)) : odd_number();
}

static uint64_t some_offset(void)
{
	return below(10) ? below(1 << 22) : odd_number();
}

static struct steady_reserve some_schedule(int fd)
{
	const uint64_t nr_runs = below(2) * below(COUNT(runs));
	uint64_t end = 0;

	for (size_t i = 0; i < COUNT(slots); i++)
		slots[i] = below(400) ? below(1 << 17) : odd_number();
	for (struct steady_run *run = runs; run < runs + COUNT(runs); run++) {
		run->offset = end + STEADY_RUN_ALIGN * below(32);
		run->length = below(200) ? STEADY_RUN_ALIGN * (1 + below(32)) : odd_number();
		end = run->offset + run->length;
	}
	return (struct steady_reserve){ .fd = fd,
					.schedule = (uintptr_t)slots,
					.slot_ns = STEADY_SLOT_MIN_NS << below(22),
					.slots = 1 + below(COUNT(slots)),
					.runs = nr_runs ? (uintptr_t)runs : 0,
					.nr_runs = nr_runs };
}

static struct steady_reserve some_request(void)
{
	struct steady_reserve request = { .fd = PICK(files), .rate = some_rate() };

	/* Each flag in one call of four. */
	request.flags = below(32);
	request.flags &= below(32);
	request.priority = below(3) - 1;
	request.offset = request.flags & STEADY_RESERVE_OFFSET ? some_offset() : 0;
	request.mean_rate = below(4) ? 0 : request.rate / 2;
	request.loss_ns = below(8) ? 0 : 100000000ULL * below(40);
	request.owner = below(8) ? 0 : getpid();
	return below(4) ? request : some_schedule(request.fd);
}

static void make_nothing(void)
{
}

static void make_reserve(void)
{
	argument.reserve = some_request();
}

static void make_group(void)
{
	for (int i = 0; i < GROUP; i++)
		requests[i] = some_request();
	argument.group =
		(struct steady_group){ (uintptr_t)requests, (uintptr_t)granted, 1 + below(GROUP),
				       sizeof(*requests), .flags = below(2) };
}

static void make_list(void)
{
	argument.list = (struct steady_list){ (uintptr_t)listed, below(2) ? 0 : odd_number(),
					      below(8), .entry_size = sizeof(*listed) };
}

static void make_locate(void)
{
	argument.locate.fd = PICK(files);
}

static void make_listen(void)
{
	argument.listen.entry_size = sizeof(struct steady_event) + 8 * below(2);
}

static void make_curve(void)
{
	const uint64_t rate = 50000000 + below(200000000), access_ns = 100000 + below(10000000);

	argument.curve.fd = device;
	argument.curve.curve = (struct steady_curve){
		.capacity = lseek64(device, 0, SEEK_END),
		.nr_sizes = 2,
		.nr_zones = 1,
		.nr_seeks = 1,
		.sizes = { 4096, 1 << 24 },
		.zones[0].points = { { 400000, 800000 }, { rate, rate } },
		.seeks[0] = { 1 << 20, access_ns, 2 * access_ns },
	};
}

static void make_stack(void)
{
	static struct steady_span span;

	span = (struct steady_span){ some_offset(), 1 << 20, some_offset(), 1 << below(21), 7, 0 };
	argument.stack =
		(struct steady_load_stack){ device, below(4), (uintptr_t)&span, .count = below(2) };
}

static void make_rate(void)
{
	argument.rate.rate = some_rate();
	argument.rate.mean_rate = below(3) ? 0 : argument.rate.rate / 3;
}

static void make_move(void)
{
	argument.move.fd = PICK(files);
	argument.move.flags = below(2) * STEADY_RESERVE_OFFSET;
	argument.move.offset = argument.move.flags ? some_offset() : 0;
}

static void make_seek(void)
{
	argument.seek.offset = some_offset();
}

static void make_replan(void)
{
	const struct steady_reserve plan = some_schedule(-1);

	argument.replan = (struct steady_replan){ plan.schedule, plan.slot_ns, plan.slots,
						  plan.runs, .nr_runs = plan.nr_runs };
}

/* One of those that were announced of late. */
static uint64_t some_viewing(void)
{
	static uint64_t ids[4];
	uint64_t id;

	while (read(watcher, &id, sizeof(id)) > 0)
		PICK(ids) = id;
	return PICK(ids);
}

static void make_following(void)
{
	argument.reserve =
		(struct steady_reserve){ PICK(files), STEADY_RESERVE_VIEWING, some_rate(),
					 .viewing = below(4) ? some_viewing() : 0,
					 .lead_ns = below(2) * 2000000000ULL };
}

static void make_viewing(void)
{
	argument.viewing.id = some_viewing();
}

static void make_tune(void)
{
	argument.tune =
		(struct steady_tune){ some_viewing(), 1 + below(STEADY_TUNE_END), PICK(files),
				      .value = below(3) ? some_rate() : some_viewing() };
}

static struct call {
	unsigned long command;
	void (*make)(void);
	bool is_of_stream;
	bool is_of_watcher;
	long successes;
} calls[] = {
	{ .command = STEADY_IOC_FEATURES, make_nothing },
	{ .command = STEADY_IOC_RESERVE, make_reserve },
	{ .command = STEADY_IOC_RESERVE, make_reserve },
	{ .command = STEADY_IOC_QUERY, make_reserve },
	{ .command = STEADY_IOC_GROUP, make_group },
	{ .command = STEADY_IOC_LIST, make_list },
	{ .command = STEADY_IOC_LOCATE, make_locate },
	{ .command = STEADY_IOC_LISTEN, make_listen },
	{ .command = STEADY_IOC_LOAD_CURVE, make_curve },
	{ .command = STEADY_IOC_LOAD_STACK, make_stack },
	{ .command = STEADY_IOC_SET_RATE, make_rate, true },
	{ .command = STEADY_IOC_STREAM, make_nothing, true },
	{ .command = STEADY_IOC_MOVE, make_move, true },
	{ .command = STEADY_IOC_SEEK, make_seek, true },
	{ .command = STEADY_IOC_REPLAN, make_replan, true },
	{ .command = STEADY_IOC_RESERVE, make_following },
	{ .command = STEADY_IOC_VIEWING, make_viewing, .is_of_watcher = true },
	{ .command = STEADY_IOC_TUNE, make_tune, .is_of_watcher = true },
};

static bool is_named(int error)
{
	static const int errors[] = { EINVAL, E2BIG,	   EFAULT,	ENOTTY, EBADF,	EBUSY,
				      ERANGE, ESPIPE,	   EOPNOTSUPP,	EFBIG,	ETIME,	EALREADY,
				      ESRCH,  EPERM,	   ENOTBLK,	EXDEV,	EMFILE, ENODEV,
				      ENXIO,  EMEDIUMTYPE, ENAMETOOLONG };

	for (size_t i = 0; i < COUNT(errors); i++)
		if (errors[i] == error)
			return true;
	return false;
}

static void keep(int stream)
{
	int *place = &PICK(streams);

	close(*place);
	*place = stream;
}

static void take_result(const struct call *call, int result)
{
	if (call->command == STEADY_IOC_RESERVE)
		keep(result);
	if (call->command == STEADY_IOC_LISTEN)
		close(result);
	if (call->command == STEADY_IOC_GROUP && !argument.group.flags)
		for (uint32_t i = 0; i < argument.group.count; i++)
			keep(granted[i]);
}

/* An address that is spoiled in part could be one of our own, so those are spoiled whole. */
static void spoil(const struct call *call, size_t size)
{
	const bool has_addresses = call->command == STEADY_IOC_GROUP ||
				   call->command == STEADY_IOC_LIST ||
				   call->command == STEADY_IOC_VIEWING;
	const size_t word = below(size / 4);

	if (has_addresses && word < 4)
		memset(&argument.words[word & 2], 0xff, sizeof(uint64_t));
	else
		argument.words[word] = odd_number() >> 32 * below(2);
}

static void make_call(struct call *call)
{
	const int other = call->is_of_watcher ? watcher : control;
	const int fd = call->is_of_stream == !!below(50) ? PICK(streams) : other;
	size_t size = _IOC_SIZE(call->command);
	int result;

	memset(&argument, 0, sizeof(argument));
	call->make();
	if (!below(6))
		spoil(call, size);
	if (!below(12))
		size = below(2) ? below(size + 64) : below(sizeof(argument));

	result = ioctl(fd, (call->command & ~IOCSIZE_MASK) | size << _IOC_SIZESHIFT,
		       below(50) ? &argument : NULL);
	if (result < 0 && !is_named(errno))
		err(1, "ioctl %#lx", call->command);
	if (result >= 0) {
		call->successes++;
		take_result(call, result);
	}
}

/* What a program does between its calls. The file's mode may not allow it. */
static void use_file(char **paths, int count)
{
	static const int modes[] = { O_RDONLY,		 O_RDONLY,
				     O_RDONLY,		 O_RDWR,
				     O_WRONLY,		 O_RDONLY | O_DIRECT,
				     O_WRONLY | O_DIRECT };
	static char data[1 << 14] __attribute__((aligned(4096)));
	const off_t offset = below(1024) * 4096L;
	int *file = &PICK(files);

	if (*file < 0 || !below(8)) {
		close(*file);
		*file = open(paths[below(count)], PICK(modes));
	} else if ((below(3) ? pread(*file, data, sizeof(data), offset) :
			       pwrite(*file, data, sizeof(data), offset)) < 0 &&
		   errno != EBADF) {
		err(1, "cannot read or write");
	}
	poll(&(struct pollfd){ PICK(streams), POLLIN, 0 }, 1, below(20) ? 0 : 200);
}

static const struct call *first_unproven(void)
{
	for (size_t i = 0; i < COUNT(calls); i++)
		if (!calls[i].successes)
			return &calls[i];
	return NULL;
}

int main(int argc, char **argv)
{
	long wanted;

	if (argc < 5)
		errx(2, "usage: ioctl_fuzz SEED CALLS DEVICE FILE...");
	srand48(strtol(argv[1], NULL, 10));
	memset(files, 0xff, sizeof(files));
	memset(streams, 0xff, sizeof(streams));
	control = open(STEADY_DEVICE, O_RDONLY);
	device = open(argv[3], O_RDONLY | O_LARGEFILE);
	make_curve();
	if (ioctl(control, STEADY_IOC_LOAD_CURVE, &argument) && errno != EBUSY)
		err(1, "cannot load a curve");

	watcher = ioctl(control, STEADY_IOC_WATCH, &(struct steady_watch){ 0 });
	if (ioctl(watcher, STEADY_IOC_WATCH_FS,
		  &(struct steady_watch_fs){ .fd = open(argv[4], O_PATH) }))
		err(1, "cannot watch %s", argv[4]);

	wanted = strtol(argv[2], NULL, 10);
	for (long made = 0; made < wanted || (made < OVERTIME * wanted && first_unproven());
	     made++) {
		struct call *call = &PICK(calls);

		/* A new stack revokes streams, which must live long enough to be called. */
		if (call->command != STEADY_IOC_LOAD_STACK || !below(10))
			make_call(call);
		if (!below(4))
			use_file(argv + 4, argc - 4);
	}
	if (first_unproven())
		errx(1, "ioctl %#lx has never succeeded", first_unproven()->command);
	return 0;
}
