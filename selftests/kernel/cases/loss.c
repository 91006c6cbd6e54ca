// SPDX-License-Identifier: GPL-2.0
/* What is there after a power cut. */
#include <err.h>
#include <linux/fscrypt.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include "../rig/fixture.h"
#include "../rig/route.h"
#include "../rig/volume.h"

FIXTURE(loss)
{
	const struct disk *disk;
};

FIXTURE_VARIANT(loss)
{
	const struct disk *disk;
};

FIXTURE_VARIANT_ADD(loss, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(loss, ext4){ &ext4_disk };
FIXTURE_VARIANT_ADD(loss, xfs_without_cache){ &uncached_xfs_disk };
FIXTURE_VARIANT_ADD(loss, ext4_without_cache){ &uncached_ext4_disk };

FIXTURE_SETUP(loss)
{
	self->disk = variant->disk;
}

FIXTURE_TEARDOWN_PARENT(loss)
{
	expect_nothing_left(_metadata, self->disk);
}

static void prepare_with_cycle(const struct disk *disk, int cycle_ms)
{
	disk_prepare(disk);
	set(disk, "cycle_ms", cycle_ms);
	seeking_start(disk);
}

/*
 * Lets the recorders run for @ms, cuts the power and brings the disk back. Returns when it cut.
 * A real cut would end the recorders too, so a sync that returns after it does not count. XFS can
 * call one a success although its log has been shut down meanwhile.
 */
static int64_t cut_under(const struct disk *disk, struct recorder *const *recorders, int count,
			 int ms)
{
	int64_t synced[count + 1], cut_ns;

	for (int i = 0; i < count; i++)
		recorder_start(recorders[i], ms);
	sleep_ms(ms);
	for (int i = 0; i < count; i++)
		synced[i] = recorders[i]->synced;
	cut_ns = clock_now_ns();
	disk_power_down(disk, true);
	for (int i = 0; i < count; i++) {
		recorder_join(recorders[i]);
		recorder_close(recorders[i]);
		recorders[i]->synced = synced[i];
	}
	disk_revive(disk);
	return cut_ns;
}

/* The same, at once, for a recorder that has stopped. */
static int64_t cut_after(const struct disk *disk, struct recorder *recorder)
{
	const int64_t cut_ns = clock_now_ns();

	disk_power_down(disk, true);
	recorder_close(recorder);
	disk_revive(disk);
	return cut_ns;
}

#define EXPECT_KEPT(recorder, bytes)                                          \
	do {                                                                  \
		EXPECT_LT(0, bytes);                                          \
		EXPECT_TRUE(output_begins_right(&(recorder)->output, bytes)); \
	} while (0)

/* The most is lost just before a commit ends, so the cuts fall at several places between two. */
TEST_F(loss, a_cut_reaches_back_two_cycles_at_most)
{
	const int cycle_ms = 400;

	for (int ms = 1100; ms <= 1600; ms += 250) {
		struct recorder *recorders[4];
		int64_t safe_ns;

		prepare_with_cycle(self->disk, cycle_ms);
		recorders[0] = new_recorder(self->disk, 200 * KB, 0);
		recorders[1] = new_recorder(self->disk, 1000, O_APPEND);
		recorders[2] = new_recorder(self->disk, 100 * KB, O_DIRECT);
		/* Programs do this to write a tail that is not aligned. */
		recorders[3] = new_recorder(self->disk, 100 * KB, O_DIRECT);
		recorders[3]->call_bytes = 0;
		ASSERT_EQ(0, fcntl(recorders[3]->output.file, F_SETFL, 0));
		safe_ns = cut_under(self->disk, recorders, ARRAY_SIZE(recorders), ms) -
			  2 * cycle_ms * NS_PER_MS;
		for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
			EXPECT_KEPT(recorders[i], recorded_by(recorders[i], safe_ns));
	}
}

/* Only a fairly full disk keeps a writer's data back. */
TEST_F(loss, a_cut_reaches_back_no_further_than_loss_ms_when_writers_are_combined)
{
	const int cycle_ms = 400, loss_ms = cycle_ms * 11 / 2;
	struct recorder *recorders[4];
	int64_t cut_ns;

	prepare_with_cycle(self->disk, cycle_ms);
	set(self->disk, "cycle_max_ms", cycle_ms);
	set(self->disk, "loss_ms", loss_ms);
	set(self->disk, "adaptive", 1);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		recorders[i] = new_recorder(self->disk, 20 * KB, 0);
		sleep_ms(cycle_ms);
	}
	sleep_ms(2 * cycle_ms);
	EXPECT_SAME(NS_PER_MS * 4 * cycle_ms, stream_info(recorders[0]->stream).period_ns);
	EXPECT_SAME(ARRAY_SIZE(recorders), get(self->disk, "combined_streams"));

	/* Their turns are spread over the period, so one cut finds them at every stage. */
	cut_ns = cut_under(self->disk, recorders, ARRAY_SIZE(recorders), 3300);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		EXPECT_KEPT(recorders[i], recorded_by(recorders[i], cut_ns - loss_ms * NS_PER_MS));
}

/* This changes no metadata but the times, and with lazytime not even those. */
TEST_F(loss, overwriting_in_place_has_the_same_bound)
{
	const int cycle_ms = 400;
	struct recorder *recorder;
	int64_t cut_ns;

	prepare_with_cycle(self->disk, cycle_ms);
	shell("mount -o remount,lazytime %s", disk_path(self->disk, ""));
	recorder = unreserved_recorder(self->disk, 100 * KB, O_DIRECT);
	shell("dd if=/dev/zero of=%s bs=1M count=1 conv=fsync status=none", recorder->output.path);
	recorder->stream = reserve(recorder->output.file, recorder->rate);
	recorder->call_bytes = stream_info(recorder->stream).io_bytes;
	cut_ns = cut_under(self->disk, &recorder, 1, 1300);
	EXPECT_KEPT(recorder, recorded_by(recorder, cut_ns - 2 * cycle_ms * NS_PER_MS));
}

TEST_F(loss, the_tightest_bound_that_admission_offers_holds)
{
	for (int ms = 800; ms <= 900; ms += 100) {
		struct recorder *recorder;
		int64_t loss_ns, cut_ns;
		int file;

		prepare_with_cycle(self->disk, 4000);
		recorder = unreserved_recorder(self->disk, 200 * KB, 0);
		file = recorder->output.file;
		loss_ns = try_reserve_with_loss(file, recorder->rate, 1).verdict.loss_ns;
		recorder->stream = try_reserve_with_loss(file, recorder->rate, loss_ns).result;
		ASSERT_LE(0, recorder->stream);
		cut_ns = cut_under(self->disk, &recorder, 1, ms);
		EXPECT_KEPT(recorder, recorded_by(recorder, cut_ns - loss_ns));
		EXPECT_EQ(0, recorder->pace.stalls);
	}
}

/* No commit of steady's falls into this short time, so each file owes its life to its own call. */
TEST_F(loss, what_was_synced_or_closed_is_intact_and_the_file_system_is_clean)
{
	int (*const syncs[])(int) = { fsync, fdatasync, NULL, NULL };
	struct recorder *recorders[ARRAY_SIZE(syncs)], *closed, *unsynced;
	int64_t cut_ns;

	prepare_with_cycle(self->disk, 4000);
	for (size_t i = 0; i < ARRAY_SIZE(syncs); i++) {
		recorders[i] = new_recorder(self->disk, 100 * KB, i == 2 ? O_SYNC : 0);
		recorders[i]->sync = syncs[i];
		recorders[i]->call_bytes = 25 * KB;
	}
	unsynced = recorders[3];
	cut_ns = cut_under(self->disk, recorders, ARRAY_SIZE(recorders), 830);
	EXPECT_KEPT(recorders[0], recorders[0]->synced);
	EXPECT_KEPT(recorders[1], recorders[1]->synced);
	EXPECT_KEPT(recorders[2], recorded_by(recorders[2], cut_ns));
	/* This shows that the cut was real. */
	EXPECT_GT(unsynced->position, output_size(&unsynced->output));

	prepare_with_cycle(self->disk, 4000);
	closed = new_recorder(self->disk, 100 * KB, 0);
	record(closed, 300);
	recorder_close(closed);
	cut_under(self->disk, NULL, 0, 0);
	EXPECT_TRUE(output_is_whole(&closed->output, closed->position));
	EXPECT_EQ(0, spare_bytes(&closed->output));
	EXPECT_TRUE(disk_checks_clean(self->disk));
}

TEST_F(loss, a_file_that_the_stream_has_left_keeps_its_bound)
{
	const int cycle_ms = 400;
	struct recorder *old, *new;

	prepare_with_cycle(self->disk, cycle_ms);
	old = new_recorder(self->disk, 100 * KB, 0);
	new = unreserved_recorder(self->disk, 100 * KB, 0);
	record(old, 300);
	ASSERT_EQ(0, try_move(old->stream, new->output.file).result);
	close(old->output.file);

	/* Nothing is written to the new file that could bring a commit about. */
	sleep_ms(2 * cycle_ms);
	disk_power_down(self->disk, true);
	close(old->stream);
	recorder_close(new);
	disk_revive(self->disk);
	EXPECT_TRUE(output_is_whole(&old->output, old->position));
}

/* A commit serves the whole file system, so each way has a cut of its own. */
TEST_F(loss, data_that_comes_by_other_ways_than_write_has_the_same_bound)
{
	ssize_t (*const puts[])(struct recorder *, const char *, size_t) = {
		put_by_mapping,
		put_by_other_descriptor,
		put_by_splice,
		put_by_copy,
	};
	const int cycle_ms = 400;

	for (size_t i = 0; i < ARRAY_SIZE(puts); i++) {
		struct recorder *recorder;
		int64_t cut_ns;

		prepare_with_cycle(self->disk, cycle_ms);
		recorder = new_recorder(self->disk, 100 * KB, 0);
		recorder->put = puts[i];
		recorder->call_bytes = 4 * PAGE;
		record(recorder, 1900);
		EXPECT_EQ(0, stream_info(recorder->stream).misses);
		cut_ns = cut_after(self->disk, recorder);
		EXPECT_KEPT(recorder, recorded_by(recorder, cut_ns - 2 * cycle_ms * NS_PER_MS));
	}
}

/* Waits until the stream has written more, and returns the time. */
static int64_t await_turn(int stream)
{
	const uint64_t before = stream_info(stream).disk_bytes;

	while (stream_info(stream).disk_bytes == before)
		sleep_ms(2);
	return clock_now_ns();
}

/* The page is left for a later turn, and by then XFS has nothing more to log. */
TEST_F(loss, the_last_page_of_an_overwrite_is_flushed)
{
	const int cycle_ms = 400;
	struct recorder *recorder;
	int64_t turn_ns;

	prepare_with_cycle(self->disk, cycle_ms);
	recorder = unreserved_recorder(self->disk, 50 * PAGE, 0);
	shell("dd if=/dev/zero of=%s bs=4k count=4 conv=fsync status=none", recorder->output.path);
	recorder->stream = reserve(recorder->output.file, recorder->rate);
	record(recorder, 1);
	turn_ns = await_turn(recorder->stream);

	sleep_until(turn_ns + (3 * cycle_ms - 150) * NS_PER_MS);
	record(recorder, 1);
	sleep_until(turn_ns + (4 * cycle_ms - 40) * NS_PER_MS);
	recorder->rate /= 2;
	record(recorder, 1);
	sleep_ms(2 * cycle_ms);
	cut_after(self->disk, recorder);
	EXPECT_KEPT(recorder, recorder->position);
}

TEST_F(loss, the_space_that_a_cut_leaves_allocated_is_freed_and_the_programs_own_stays)
{
	struct recorder *recorders[4];
	const struct output *preallocated, *resumed, *deleted;
	int file;

	prepare_with_cycle(self->disk, 400);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		recorders[i] = new_recorder(self->disk, 100 * KB, 0);
	preallocated = &recorders[1]->output;
	resumed = &recorders[2]->output;
	deleted = &recorders[3]->output;
	ASSERT_EQ(0, fallocate(preallocated->file, FALLOC_FL_KEEP_SIZE, 0, 8 * MIB));
	cut_under(self->disk, recorders, ARRAY_SIZE(recorders), 1000);

	disk_reselect(self->disk);
	disk_load_curve(self->disk);
	ASSERT_EQ(0, unlink(deleted->path));
	file = must_open(resumed->path, O_WRONLY | O_APPEND);
	close(reserve(file, 100 * KB));
	close(file);
	EXPECT_EQ(0, spare_bytes(resumed));

	sleep_ms(3000);
	EXPECT_EQ(0, spare_bytes(&recorders[0]->output));
	EXPECT_EQ(8 * MIB, allocated_bytes(preallocated));
	EXPECT_KEPT(recorders[0], output_size(&recorders[0]->output));
	EXPECT_EQ(0, listxattr(recorders[0]->output.path, NULL, 0));
	EXPECT_EQ(0, listxattr(disk_path(self->disk, ""), NULL, 0));
}

/* The same bound, where ext4 writes in other ways. */
#define FEATURES_CYCLE_MS 400

static const struct disk encrypting_disk = { .name = "hds", .file_system = "ext4" };
static const struct disk unjournalled_disk = { .name = "hdt", .file_system = "ext4" };

/* Gives the file system its one key, and returns a policy for that. */
static struct fscrypt_policy_v2 add_key(const struct disk *disk)
{
	struct fscrypt_add_key_arg *key = calloc(1, sizeof(*key) + FSCRYPT_MAX_KEY_SIZE);
	struct fscrypt_policy_v2 policy = { FSCRYPT_POLICY_V2, FSCRYPT_MODE_AES_256_XTS,
					    FSCRYPT_MODE_AES_256_CTS, .flags = 0 };
	int top = must_open(disk_path(disk, ""), O_RDONLY);

	if (!key)
		err(1, "calloc");
	key->key_spec.type = FSCRYPT_KEY_SPEC_TYPE_IDENTIFIER;
	key->raw_size = FSCRYPT_MAX_KEY_SIZE;
	if (ioctl(top, FS_IOC_ADD_ENCRYPTION_KEY, key))
		err(1, "cannot add a key");
	memcpy(policy.master_key_identifier, key->key_spec.u.identifier,
	       sizeof(policy.master_key_identifier));
	close(top);
	free(key);
	return policy;
}

TEST(an_encrypted_recording_is_the_streams_and_keeps_its_bound)
{
	const struct disk *disk = &encrypting_disk;
	const struct disk secret = { .name = text("%s/secret", disk->name) };
	struct fscrypt_policy_v2 policy;
	struct recorder *recorder;
	int64_t cut_ns;
	int directory;

	volume_prepare(disk, "-O encrypt", "rw");
	policy = add_key(disk);
	ASSERT_EQ(0, mkdir(disk_path(&secret, ""), 0700));
	directory = must_open(disk_path(&secret, ""), O_RDONLY);
	ASSERT_EQ(0, ioctl(directory, FS_IOC_SET_ENCRYPTION_POLICY, &policy));
	close(directory);
	prepare_with_cycle(disk, FEATURES_CYCLE_MS);
	recorder = new_recorder(&secret, 200 * KB, 0);

	/* These writes are the flusher's. */
	for (int i = 0; i < 4; i++) {
		record(recorder, 200);
		sync();
	}
	EXPECT_LE(recorder->position, (int64_t)stream_info(recorder->stream).disk_bytes);

	record(recorder, 1500);
	EXPECT_EQ(0, stream_info(recorder->stream).misses);
	cut_ns = cut_after(disk, recorder);

	/* The space cannot be freed until the key is back. */
	sleep_ms(3000);
	add_key(disk);
	EXPECT_KEPT(recorder, recorded_by(recorder, cut_ns - 2 * FEATURES_CYCLE_MS * NS_PER_MS));
	sleep_ms(3000);
	EXPECT_EQ(0, spare_bytes(&recorder->output));
}

TEST(a_recording_keeps_its_name_and_size_without_a_journal)
{
	const struct disk *disk = &unjournalled_disk;
	struct recorder *recorder;
	int64_t cut_ns;

	volume_prepare(disk, "-O ^has_journal", "rw");
	prepare_with_cycle(disk, FEATURES_CYCLE_MS);
	recorder = new_recorder(disk, 200 * KB, 0);
	record(recorder, 1900);
	EXPECT_EQ(0, stream_info(recorder->stream).misses);
	cut_ns = cut_after(disk, recorder);
	EXPECT_KEPT(recorder, recorded_by(recorder, cut_ns - 2 * FEATURES_CYCLE_MS * NS_PER_MS));
}

TEST_HARNESS_MAIN
