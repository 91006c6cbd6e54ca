// SPDX-License-Identifier: GPL-2.0
/* Tracepoints, and the uevent that wakes the daemon. */
#include <linux/netlink.h>
#include <sys/socket.h>

#include "../rig/fixture.h"
#include "../rig/trace.h"

FIXED_DISK_FIXTURE(event);

#define KERNEL_UEVENTS 1

TEST_F(event, each_tracepoint_fires_at_its_moment_and_names_the_disk)
{
	const struct disk *disk = self->disk;
	struct player player;

	/* Beside the events there are the files "enable" and "filter". */
	EXPECT_EQ(11 + 2, count_entries(TRACING "/events/steady"));
	start_trace();

	player = film_player(disk, 0, MB);
	EXPECT_EQ(1, count_traced(disk, "admission"));
	try_reserve(self->film, STEADY_RATE_MAX);
	try_set_rate(player.stream, MB - 1);
	try_set_rate(player.stream, STEADY_RATE_MAX);
	try_query(self->film, MB);
	EXPECT_EQ(4, count_traced(disk, "admission"));

	play(&player, 3500);
	EXPECT_EQ(get(disk, "cycles"), count_traced(disk, "cycle"));
	EXPECT_RANGE(3, 4, count_traced(disk, "cycle"));
	EXPECT_RANGE(3, 20, count_traced(disk, "turn"));
	EXPECT_RANGE(count_traced(disk, "turn"), 100, count_traced(disk, "dispatch"));
	EXPECT_EQ(0, count_traced(disk, "jump"));

	player_seek(&player, 8 * MIB);
	play(&player, 1000);
	EXPECT_EQ(1, count_traced(disk, "jump"));
	EXPECT_EQ(0, count_traced(disk, "miss"));

	drive_set(disk, "pause_ms", 3500);
	play(&player, 4000);
	EXPECT_LT(0, count_traced(disk, "miss"));
	EXPECT_EQ(get(disk, "misses"), count_traced(disk, "miss"));
	EXPECT_EQ(0, count_traced(disk, "revoke"));

	disk_select(disk, "none");
	EXPECT_EQ(POLLHUP, stream_events(player.stream, 0) & POLLHUP);
	EXPECT_EQ(1, count_traced(disk, "revoke"));
	stop_trace();
}

/* The next uevent of steady's, with a space after each field; "" if none comes. */
static const char *next_uevent(int listener)
{
	struct pollfd watch = { .fd = listener, .events = POLLIN };
	char message[2048];

	while (poll(&watch, 1, 500) > 0) {
		ssize_t length = recv(listener, message, sizeof(message), 0);
		const char *event = "";

		for (ssize_t at = 0; at < length; at += strlen(message + at) + 1)
			event = text("%s%s ", event, message + at);
		if (strstr(event, " STEADY="))
			return event;
	}
	return "";
}

TEST_F(event, leaving_and_selecting_steady_each_send_one_change_uevent_for_the_disk)
{
	const struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_UEVENTS };
	int listener = socket(AF_NETLINK, SOCK_DGRAM, NETLINK_KOBJECT_UEVENT);
	const char *event;
	pid_t child;

	ASSERT_EQ(0, bind(listener, (const struct sockaddr *)&address, sizeof(address)));
	disk_select(self->disk, "mq-deadline");
	EXPECT_NE(NULL, strstr(next_uevent(listener), " STEADY=left "));
	EXPECT_STREQ("", next_uevent(listener));

	child = spawn();
	if (!child) {
		disk_select(self->disk, "steady");
		_exit(0);
	}
	event = next_uevent(listener);
	EXPECT_NE(NULL, strstr(event, " ACTION=change "));
	EXPECT_NE(NULL, strstr(event, " SUBSYSTEM=block "));
	EXPECT_NE(NULL, strstr(event, " DEVTYPE=disk "));
	EXPECT_NE(NULL, strstr(event, text(" DEVNAME=%s ", self->disk->name)));
	EXPECT_NE(NULL, strstr(event, " STEADY=selected "));

	/* A daemon acts at once, while the selection may not have returned yet. */
	EXPECT_EQ(0, try_load_curve(disk_curve(self->disk)));
	EXPECT_TRUE(succeeds(child));
	EXPECT_EQ(1, get(self->disk, "profiled"));
	EXPECT_STREQ("", next_uevent(listener));
}

TEST_HARNESS_MAIN
