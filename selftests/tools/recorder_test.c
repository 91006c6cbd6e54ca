// SPDX-License-Identifier: GPL-2.0
// test: host
#include <fcntl.h>
#include <kselftest_harness.h>
#include <sys/param.h>
#include <sys/socket.h>

#include "shared/record/recorder.h"
#include "shared/record/mpegts.h"

#define SECOND INT64_C(1000000000)

static struct input input;

static const char *expand(const char *text, uint64_t number)
{
	const struct tm time = { .tm_year = 130, .tm_mon = 1, .tm_mday = 3, .tm_hour = 4 };
	static char path[PATH_MAX];
	struct pattern pattern;

	if (pattern_parse(&pattern, text, SECOND) || pattern_expand(&pattern, &time, number, path))
		return "refused";
	return path;
}

TEST(a_pattern_has_the_time_and_a_counter)
{
	static char endless[2 * PATH_MAX] = "%N";

	EXPECT_STREQ("2030-02-03/04-00-00.ts", expand("%F/%H-%M-%S.ts", 7));
	EXPECT_STREQ("000007 007 007 7", expand("%N %3N %03N %1N", 7));
	EXPECT_STREQ("1234 4 100%N", expand("%2N %-H 100%%N", 1234));
	memset(endless + 2, 'a', PATH_MAX);
	EXPECT_STREQ("refused", expand(endless, 0));
}

TEST(a_pattern_needs_only_the_fields_that_tell_its_segments_apart)
{
	struct pattern pattern;

	EXPECT_EQ(EXIT_OK, pattern_parse(&pattern, "cam.ts", 0));
	EXPECT_EQ(EXIT_OK, pattern_parse(&pattern, "%s", SECOND));
	EXPECT_EQ(EXIT_OK, pattern_parse(&pattern, "%F_%H", 3600 * SECOND));
	EXPECT_EQ(EXIT_USAGE, pattern_parse(&pattern, "%F_%H", 3599 * SECOND));
	EXPECT_EQ(EXIT_OK, pattern_parse(&pattern, "/a/b/c%F/d", 86400 * SECOND));
	EXPECT_EQ(strlen("/a/b/"), pattern.fixed_length);
}

/* Returns the bytes that would complete the last packet. */
static size_t follow(struct packets *packets, const uint8_t *data, size_t length)
{
	const uint64_t start = packets->offset, end = start + length;
	struct packet packet;

	while (packets_next(packets, data + (packets->offset - start), end - packets->offset,
			    &packet))
		;
	return (packets_boundary(packets) + PACKET_BYTES - end) % PACKET_BYTES;
}

TEST(packets_are_found_from_any_start_in_pieces_of_any_size)
{
	static uint8_t data[200 * PACKET_BYTES];

	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = i % PACKET_BYTES ? lrand48() : 0x47;

	for (size_t start = 0; start < PACKET_BYTES; start++) {
		struct packets packets = { 0 };

		for (size_t end = start, length; end < sizeof(data);) {
			size_t remainder;

			length = MIN(1 + 7 * start, sizeof(data) - end);
			remainder = follow(&packets, data + end, length);
			end += length;
			if (!start || end > 20 * PACKET_BYTES) {
				ASSERT_EQ(roundup(end, PACKET_BYTES) - end, remainder);
			}
		}
	}
}

TEST(other_data_has_no_packets)
{
	struct packets packets = { 0 };
	uint8_t data[1000];

	for (int round = 0; round < 1000; round++) {
		for (size_t i = 0; i < sizeof(data); i++)
			data[i] = lrand48();
		ASSERT_EQ(0, follow(&packets, data, sizeof(data)));
	}
}

/* Sends six bytes and takes two of them. Returns what the next reader gets. */
static const char *take_two(int from, int to)
{
	static char rest[8];

	if (write(to, "abcde", 5) != 5 || write(to, "f", 1) != 1)
		return "not sent";
	lseek(from, 0, SEEK_SET);
	if (input_open(&input, from) || input_peek(&input, 5) != 5 ||
	    memcmp(input.data, "abcde", 5) != 0 || input_take(&input, 2))
		return "not taken";
	return read(from, rest, sizeof(rest) - 1) > 0 ? rest : "not read";
}

TEST(what_is_not_taken_stays_in_a_pipe)
{
	int ends[2];

	ASSERT_EQ(0, pipe(ends));
	EXPECT_STREQ("cdef", take_two(ends[0], ends[1]));
	EXPECT_EQ(0, input.kept);

	input_enlarge(&input, UINT64_C(100000000000));
	EXPECT_GT(fcntl(ends[1], F_GETPIPE_SZ), 65536);
}

TEST(what_is_not_taken_stays_in_a_file)
{
	int fd = fileno(tmpfile());

	EXPECT_STREQ("cdef", take_two(fd, fd));
	EXPECT_EQ(0, input.kept);
}

TEST(what_is_not_taken_stays_in_a_stream_socket)
{
	int ends[2];

	ASSERT_EQ(0, socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
	EXPECT_STREQ("cdef", take_two(ends[0], ends[1]));
	EXPECT_EQ(0, input.kept);
}

TEST(what_cannot_be_put_back_is_counted)
{
	int ends[2];

	ASSERT_EQ(0, socketpair(AF_UNIX, SOCK_DGRAM, 0, ends));
	EXPECT_STREQ("f", take_two(ends[0], ends[1]));
	EXPECT_EQ(3, input.kept);
}

TEST(what_cannot_be_put_back_begins_the_next_peek)
{
	int ends[2];

	ASSERT_EQ(0, socketpair(AF_UNIX, SOCK_DGRAM, 0, ends));
	ASSERT_STREQ("f", take_two(ends[0], ends[1]));
	EXPECT_EQ(3, input_peek(&input, SIZE_MAX));
	EXPECT_EQ(0, input_take(&input, 1));

	ASSERT_EQ(2, write(ends[1], "gh", 2));
	EXPECT_EQ(4, input_backlog(&input));
	EXPECT_EQ(4, input_peek(&input, SIZE_MAX));
	EXPECT_EQ(0, memcmp("degh", input.data, 4));
}

TEST(a_device_that_only_pretends_to_seek_loses_nothing)
{
	uint8_t first[16];

	ASSERT_EQ(EXIT_OK, input_open(&input, open("/dev/urandom", O_RDONLY)));
	ASSERT_EQ(sizeof(first), input_peek(&input, sizeof(first)));
	memcpy(first, input.data, sizeof(first));
	ASSERT_EQ(0, input_take(&input, 0));
	ASSERT_EQ(sizeof(first), input_peek(&input, sizeof(first)));
	EXPECT_EQ(0, memcmp(first, input.data, sizeof(first)));
}

TEST_HARNESS_MAIN
