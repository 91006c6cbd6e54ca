// SPDX-License-Identifier: GPL-2.0
// test: host
/* Where a cut falls in streams that FFmpeg does not make, and the bounds on waiting for it. */
#include "shared/record/mpegts.h"

#include <kselftest_harness.h>

#define VIDEO 0x100
#define SOUND 0x101
#define PMT 0x1000
#define NO_CUT UINT64_MAX

#define STARTS 0x01
#define MARKED 0x02
#define SCRAMBLED 0x04

#define VIDEO_PES "\0\0\1\xe0\0\0\x80\0\0"
#define SOUND_PES "\0\0\1\xc0\0\0\x80\0\0"
#define SPS "\0\0\0\1\x67.."
#define SEI "\0\0\1\x06.."
#define IDR "\0\0\1\x65\x88."
#define P_SLICE "\0\0\1\x41\x9a."
/* It says that the track VIDEO is H.264. */
#define PMT_HEAD "\0\2\xb0\x12\0\1\xc1\0\0\xe1\0\xf0\0"
#define PMT_TAIL "\x1b\xe1\0\xf0\0\x15\xbd\x4d\x56"

#define SEND(pid, flags, text) send_packet(pid, flags, text, sizeof(text) - 1)

/* Each case is a process of its own. */
static struct cutter cutter;
static uint8_t pending[2 * CUTTER_HOLD_BYTES];
static size_t nr_pending, stride = PACKET_BYTES;
static uint64_t sent, cut = NO_CUT;
static int64_t now_ns = NSEC_PER_SEC;
static bool is_due;

static void step(void)
{
	struct cutter_step step;

	do {
		step = cutter_step(&cutter, pending, nr_pending, is_due, now_ns);
		memmove(pending, pending + step.length, nr_pending -= step.length);
		if (step.cuts) {
			cut = sent - nr_pending;
			is_due = false;
		}
	} while (step.cuts);
}

/* The adaptation field fills what the payload leaves. Returns the packet's offset. */
static uint64_t send_packet(unsigned int pid, unsigned int flags, const char *payload,
			    size_t length)
{
	uint8_t *packet = memset(pending + nr_pending, 0xff, stride);

	packet[0] = 0x47;
	packet[1] = (flags & STARTS ? 0x40 : 0) | pid >> 8;
	packet[2] = pid;
	packet[3] = flags & SCRAMBLED ? 0xb0 : 0x30;
	packet[4] = PACKET_BYTES - 5 - length;
	packet[5] = flags & MARKED ? 0x40 : 0;
	memcpy(packet + PACKET_BYTES - length, payload, length);
	nr_pending += stride;
	sent += stride;
	step();
	return sent - stride;
}

static uint64_t send_key(void)
{
	return SEND(VIDEO, STARTS, VIDEO_PES SPS IDR);
}

static uint64_t send_other(void)
{
	return SEND(VIDEO, STARTS, VIDEO_PES P_SLICE);
}

static uint64_t send_pat(void)
{
	return SEND(0, STARTS, "\0\0");
}

/* Up to the moment at which a cut is due. The table takes two packets. */
static void begin(void)
{
	for (int i = 0; i < 8; i++)
		send_pat();
	SEND(PMT, STARTS, PMT_HEAD);
	SEND(PMT, 0, PMT_TAIL);
	send_key();
	is_due = true;
}

TEST(a_cut_falls_at_the_pat_before_a_key_frame)
{
	uint64_t pat;

	begin();
	send_pat();
	send_other();
	SEND(SOUND, STARTS | MARKED, SOUND_PES);
	EXPECT_EQ(0, nr_pending);
	pat = send_pat();
	send_key();
	EXPECT_EQ(pat, cut);
}

TEST(a_cut_never_splits_the_frame_before)
{
	uint64_t key;

	begin();
	send_other();
	send_pat();
	SEND(VIDEO, 0, "more of it");
	key = send_key();
	EXPECT_EQ(key, cut);
}

TEST(packets_may_have_parity)
{
	uint64_t key;

	stride = 204;
	begin();
	send_other();
	key = send_key();
	EXPECT_EQ(key, cut);
}

TEST(a_key_frame_may_take_several_pes_packets)
{
	uint64_t parameters;

	begin();
	send_other();
	SEND(VIDEO, STARTS, VIDEO_PES "more of it");
	parameters = SEND(VIDEO, STARTS, VIDEO_PES SPS);
	SEND(VIDEO, STARTS, VIDEO_PES SEI "\0\0");
	SEND(VIDEO, 0, "\1\x65\x88.");
	EXPECT_EQ(parameters, cut);
}

TEST(a_key_frame_needs_both_its_parameters_and_an_intra_picture)
{
	begin();
	SEND(VIDEO, STARTS | MARKED, VIDEO_PES IDR);
	SEND(VIDEO, STARTS, VIDEO_PES SPS P_SLICE);
	EXPECT_EQ(NO_CUT, cut);
}

TEST(scrambled_video_is_cut_at_its_mark)
{
	uint64_t marked;

	begin();
	SEND(VIDEO, STARTS | SCRAMBLED, VIDEO_PES SPS IDR);
	marked = SEND(VIDEO, STARTS | SCRAMBLED | MARKED, "noise");
	EXPECT_EQ(marked, cut);
}

TEST(of_several_programs_the_lowest_pid_leads)
{
	uint64_t key;

	begin();
	SEND(VIDEO + 16, STARTS | MARKED, VIDEO_PES);
	key = send_key();
	EXPECT_EQ(key, cut);
}

TEST(a_cut_waits_for_a_bounded_time_and_only_once)
{
	const int64_t due_ns = now_ns;
	uint64_t offset;

	begin();
	for (; is_due && now_ns < 2 * CUTTER_WAIT_NS; send_other())
		now_ns += NSEC_PER_SEC / 25;
	EXPECT_EQ(CUTTER_WAIT_NS, now_ns - due_ns);

	is_due = true;
	offset = send_other();
	EXPECT_EQ(offset, cut);

	send_key();
	is_due = true;
	send_other();
	offset = send_key();
	EXPECT_EQ(offset, cut);
}

TEST(a_cut_waits_over_a_bounded_amount)
{
	uint64_t due;

	begin();
	for (due = sent; is_due && sent < 2 * CUTTER_WAIT_BYTES;)
		send_other();
	EXPECT_EQ(roundup(CUTTER_WAIT_BYTES, PACKET_BYTES), cut - due);
}

TEST(a_silence_does_not_use_the_wait_up)
{
	uint64_t key;

	begin();
	send_other();
	now_ns += 10 * CUTTER_WAIT_NS;
	send_other();
	key = send_key();
	EXPECT_EQ(key, cut);
}

TEST(bytes_are_held_back_for_a_bounded_time)
{
	uint64_t key;

	begin();
	SEND(VIDEO, STARTS, VIDEO_PES SPS);
	now_ns += CUTTER_HOLD_NS - 1;
	step();
	EXPECT_EQ(PACKET_BYTES, nr_pending);
	now_ns++;
	step();
	EXPECT_EQ(0, nr_pending);

	SEND(VIDEO, 0, IDR);
	key = send_key();
	EXPECT_EQ(key, cut);
}

TEST(a_bounded_amount_is_held_back)
{
	uint64_t key;

	begin();
	for (send_pat(); sent < 2 * CUTTER_HOLD_BYTES; SEND(0x1fff, 0, "null"))
		ASSERT_LT(nr_pending, CUTTER_HOLD_BYTES);
	key = send_key();
	EXPECT_EQ(key, cut);
}

TEST_HARNESS_MAIN
