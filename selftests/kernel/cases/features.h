/* SPDX-License-Identifier: GPL-2.0 */
/* The bound on loss where ext4 writes in other ways. This follows loss.h. */
#include <err.h>
#include <linux/fscrypt.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "../rig/volume.h"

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
	EXPECT_EQ(0, spare_bytes(&recorder->footage));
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
