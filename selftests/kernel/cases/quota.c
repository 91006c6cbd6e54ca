// SPDX-License-Identifier: GPL-2.0
/* Allocating ahead under a quota of 200 MiB. */
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/quota.h>
#include <sys/stat.h>

#include "../rig/fixture.h"
#include "../rig/volume.h"

#define QUOTA_BYTES (200 * MIB)

static const struct disk quota_xfs_disk = { .name = "hdq", .file_system = "xfs" };
static const struct disk quota_ext4_disk = { .name = "hdr", .file_system = "ext4" };

FIXTURE(quota)
{
	/* For its name alone: the directory of the case's project. */
	struct disk project;
};

FIXTURE_VARIANT(quota)
{
	const struct disk *disk;
	const char *features;
	int type;
};

FIXTURE_VARIANT_ADD(quota, xfs_user){ &quota_xfs_disk, "", USRQUOTA };
FIXTURE_VARIANT_ADD(quota, xfs_group){ &quota_xfs_disk, "", GRPQUOTA };
FIXTURE_VARIANT_ADD(quota, xfs_project){ &quota_xfs_disk, "", PRJQUOTA };
FIXTURE_VARIANT_ADD(quota, ext4_user){ &quota_ext4_disk, "-O quota,project", USRQUOTA };
FIXTURE_VARIANT_ADD(quota, ext4_group){ &quota_ext4_disk, "-O quota,project", GRPQUOTA };
FIXTURE_VARIANT_ADD(quota, ext4_project){ &quota_ext4_disk, "-O quota,project", PRJQUOTA };

static int limit_nobody(const struct disk *disk, int type, int64_t bytes)
{
	struct dqblk limit = { .dqb_bhardlimit = bytes / QIF_DQBLKSIZE, .dqb_valid = QIF_BLIMITS };

	return quotactl(QCMD((unsigned int)Q_SETQUOTA, type), disk_volume(disk), NOBODY,
			(caddr_t)&limit);
}

FIXTURE_SETUP(quota)
{
	struct fsxattr project = { .fsx_xflags = FS_XFLAG_PROJINHERIT, .fsx_projid = NOBODY };
	const char *directory;

	volume_prepare(variant->disk, variant->features, "usrquota,grpquota,prjquota");
	set(variant->disk, "cycle_ms", SHORT_CYCLE_MS);
	set(variant->disk, "user_time_percent", 100);
	self->project.name = text("%s/project", variant->disk->name);
	directory = disk_path(&self->project, "");
	shell("mkdir -m 777 %s", directory);
	ASSERT_EQ(0, ioctl(must_open(directory, O_RDONLY), FS_IOC_FSSETXATTR, &project));
	ASSERT_EQ(0, limit_nobody(variant->disk, variant->type, QUOTA_BYTES));
	control();
	become(NOBODY);
}

FIXTURE_TEARDOWN_PARENT(quota)
{
	expect_nothing_left(_metadata, variant->disk);
	EXPECT_EQ(0, limit_nobody(variant->disk, variant->type, 0));
	shell("rm -r %s", disk_path(variant->disk, "project"));
}

TEST_F(quota, recorders_leave_it_to_each_other_and_to_other_programs)
{
	struct recorder *recorders[8];

	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		recorders[i] = new_recorder(&self->project, 100 * KB, 0);
		recorder_start(recorders[i], 1200);
	}
	EXPECT_RANGE(MIB, QUOTA_BYTES / 16, spare_bytes_of(recorders, ARRAY_SIZE(recorders)));
	EXPECT_EQ(184 * MIB, lseek(hoard(&self->project, 184 * MIB), 0, SEEK_END));
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		recorder_join(recorders[i]);
		EXPECT_RECORDED(recorders[i]);
	}
}

TEST_F(quota, a_recorder_that_runs_out_gets_what_another_holds)
{
	static const char zeros[2 * MIB];
	struct recorder *holder = new_recorder(&self->project, 100 * KB, 0);
	struct output late = new_output(&self->project, O_WRONLY);

	/* It is no appender, so it has nothing ahead. */
	ASSERT_EQ(0, ftruncate(late.file, QUOTA_BYTES));
	reserve(late.file, 100 * KB);
	EXPECT_LE(4 * MIB, spare_bytes(&holder->output));
	hoard(&self->project, QUOTA_BYTES);
	EXPECT_SAME(sizeof(zeros), write(late.file, zeros, sizeof(zeros)));
}

TEST_HARNESS_MAIN
