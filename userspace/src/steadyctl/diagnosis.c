// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <linux/steady.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "shared/block/faults.h"
#include "shared/block/stack.h"
#include "shared/block/setup.h"
#include "shared/util/alloc.h"
#include "shared/util/text.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"

/*
 * Asks the module about the slowest stream of what open() has just returned, and reserves nothing.
 * It and the dry runs return 0 with a verdict, which may be a refusal, or -errno.
 */
static int ask(int fd, uint32_t flags, struct steady_verdict *verdict)
{
	struct steady_reserve request = { .fd = fd, .flags = flags, .rate = 1 };
	int ret;

	if (fd < 0)
		return -errno;
	ret = steady_query(&request, sizeof(request));
	close(fd);
	*verdict = request.verdict;
	return verdict->refusal ? 0 : ret;
}

static int open_new(const char *directory)
{
	return open(directory, O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, 0600);
}

static int open_any(const char *path)
{
	DIR *directory = opendir(path);
	const struct dirent *entry;
	int fd = -1;

	while (directory && fd < 0 && (entry = readdir(directory)))
		if (entry->d_type == DT_REG)
			fd = openat(dirfd(directory), entry->d_name,
				    O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	if (directory)
		closedir(directory);
	errno = ENOENT;
	return fd;
}

/*
 * An empty file stands for all, since it may grow onto any of the disks. -ENOENT if @path is a
 * directory in which no file can be opened or made.
 */
static int dry_run_read(const char *path, struct steady_verdict *verdict)
{
	int fd = open_new(path);

	if (fd >= 0)
		return ask(fd, STEADY_RESERVE_READ, verdict);
	return ask(errno == ENOTDIR ? open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) :
				      open_any(path),
		   0, verdict);
}

/* Of a new file, in the directory or beside the file. That has no name, and leaves no trace. */
static int dry_run_record(const char *path, struct steady_verdict *verdict)
{
	int fd = open_new(path);
	char copy[PATH_MAX];

	if (fd < 0 && errno == ENOTDIR) {
		snprintf(copy, sizeof(copy), "%s", path);
		fd = open_new(dirname(copy));
	}
	return ask(fd, 0, verdict);
}

/*
 * What stands in the way of a guarantee at a path.
 *
 * The module names only the first obstacle, and not its disk. So all that can be seen from
 * outside is gone through first, and the module has the last word on what is left.
 */

/* The look at one volume. */
struct volume_check {
	struct diagnosis *diagnosis;
	const struct volume *volume;
	/* What the volume is there for, and has not been found unfit for. */
	enum use open;
	/* All that it is there for. */
	enum use uses;
};

/* Takes over the texts of @finding. Layers on one file system would say the same twice. */
static void add(struct diagnosis *diagnosis, struct finding finding)
{
	for (size_t i = 0; i < diagnosis->count; i++) {
		if (strcmp(diagnosis->findings[i].text, finding.text) != 0)
			continue;
		diagnosis->findings[i].prevents |= finding.prevents;
		free(finding.text);
		free(finding.fix);
		return;
	}
	*ARRAY_APPEND(diagnosis->findings, diagnosis->count) = finding;
}

static void prevent(struct volume_check *check, struct finding finding)
{
	finding.prevents &= check->uses;
	check->open &= ~finding.prevents;
	if (finding.prevents) {
		add(check->diagnosis, finding);
		return;
	}
	free(finding.text);
	free(finding.fix);
}

static void not_ready(struct volume_check *check, const char *kind, enum use uses, char *text,
		      char *fix)
{
	prevent(check, (struct finding){ kind, uses, EXIT_NOT_READY, text, fix });
}

static void remark(struct diagnosis *diagnosis, const char *kind, char *text, char *fix)
{
	add(diagnosis, (struct finding){ kind, USE_NONE, EXIT_OK, text, fix });
}

static void take_obstacle(struct volume_check *check, const struct obstacle *obstacle)
{
	struct finding finding = { "file-system", USE_BOTH, EXIT_NOT_READY,
				   alloc_printf("%s", obstacle->text), NULL };

	if (obstacle->kind == OBSTACLE_DEVICE || obstacle->kind == OBSTACLE_GONE) {
		finding.kind = "device";
	} else if (obstacle->kind == OBSTACLE_DENIED) {
		finding.kind = "permission";
		finding.status = EXIT_DENIED;
	}
	prevent(check, finding);
}

static char *join_group(void)
{
	const struct passwd *user = getpwuid(geteuid());
	const struct group *group;
	struct stat status;

	if (!user || stat(STEADY_DEVICE, &status) || !status.st_gid || !(status.st_mode & S_IWGRP))
		return NULL;
	group = getgrgid(status.st_gid);
	if (!group)
		return NULL;
	return alloc_printf("%susermod -aG %s %s", fix_sudo(), text_quote(group->gr_name).text,
			    text_quote(user->pw_name).text);
}

static void check_module(struct volume_check *check)
{
	struct steady_features features;
	const int ret = steady_get_features(&features, sizeof(features));
	char *fix;

	if (ret == -ENOENT) {
		const struct fault fault = module_fault(check->volume->mount_point);

		not_ready(check, "module", USE_BOTH, fault.text, fault.fix);
	} else if (ret) {
		fix = ret == -EACCES ? join_group() : NULL;
		prevent(check, (struct finding){
				       "permission", USE_BOTH, EXIT_DENIED,
				       alloc_printf("cannot open " STEADY_DEVICE ": %s; %s",
						    strerror(-ret),
						    fix ? "join its group, and log in again" :
							  "run as root, or ask for access to it"),
				       fix });
	}
}

static void check_link(struct volume_check *check, const struct disk *disk)
{
	struct faults faults = { 0 };

	if (check->uses & USE_RECORDING)
		faults_find_hidden_cache(&faults, disk);
	faults_find_shared_link(&faults, disk);
	for_each_fault(fault, &faults)
		remark(check->diagnosis, fault->cause, fault->text, fault->fix);
	free(faults.items);
}

static void check_disk(struct volume_check *check, const struct disk *disk)
{
	struct faults faults = { 0 };
	struct obstacle obstacle;
	int64_t number;

	disk_set_add(&check->diagnosis->disks, disk);
	if (!stack_check_disk(disk, &obstacle)) {
		take_obstacle(check, &obstacle);
		return;
	}
	faults_find(&faults, disk, check->volume->mount_point,
		    enabled_is_settled(disk) && !enabled_is_paused(disk));
	for_each_fault(fault, &faults)
		not_ready(check, fault->cause, USE_BOTH, fault->text, fault->fix);
	free(faults.items);
	check_link(check, disk);
	if (!disk_is_selected(disk))
		return;

	if (!disk_read_number(disk, "queue/iosched/slowness_percent", &number) && number > 100)
		remark(check->diagnosis, "slow",
		       alloc_printf(
			       "IO on %s takes %" PRId64
			       "%% of its profiled time, so fewer streams fit; it may be failing",
			       disk->name, number),
		       NULL);
	if (!enabled_read(disk).exists)
		remark(check->diagnosis, "temporary",
		       alloc_printf("%s is enabled only until the next boot", disk->name),
		       fix_enable(disk->node));
}

/* A refresh drops the options that it is not given. Only LUKS2 can store them. */
static void check_crypt(struct volume_check *check, const struct disk *crypt)
{
	const struct mapper_name name = mapper_name(crypt);
	char *reload = fix_enable(check->volume->mount_point), uuid[DISK_WORD_SIZE];
	struct layer layer = { 0 };
	struct obstacle obstacle;
	bool can_store;

	mapper_read(crypt, &layer, &obstacle);
	disk_read(crypt, "dm/uuid", uuid, sizeof(uuid));
	can_store = !strncmp(uuid, "CRYPT-LUKS2-", strlen("CRYPT-LUKS2-"));
	not_ready(check, "encryption", USE_RECORDING,
		  alloc_printf(
			  "%s encrypts in threads of its own, which hides whose a write is%s",
			  name.text,
			  can_store ? "" :
				      "; for later boots, add no-write-workqueue to /etc/crypttab"),
		  alloc_printf(
			  "%scryptsetup refresh %s%s %s%s && %s", fix_sudo(),
			  target_spell_crypt_options(layer.crypt_options | CRYPT_NO_WRITE_WORKQUEUE)
				  .text,
			  can_store ? " --persistent" : "", *name.text == '-' ? "-- " : "",
			  text_quote(name.text).text, reload));
	layer_free(&layer);
	free(reload);
}

static void check_writes(struct volume_check *check, const struct stack *stack)
{
	const struct mapper_name name = mapper_name(&stack->device);

	if (stack->has_mirror && stack->flags & STEADY_STACK_VEILED) {
		not_ready(check, "encryption", USE_RECORDING,
			  alloc_printf(
				  "%s is both encrypted and mirrored, which hides whose a write is",
				  name.text),
			  NULL);
	} else if (stack->has_mirror && check->uses & USE_RECORDING) {
		remark(check->diagnosis, "mirror",
		       alloc_printf("%s is mirrored, so a recording cannot use O_DIRECT",
				    name.text),
		       NULL);
	} else {
		for_each_disk(crypt, &stack->queuing_crypts)
			check_crypt(check, crypt);
	}
}

static void lack_stack(struct volume_check *check, enum use uses)
{
	not_ready(check, "stack", uses,
		  alloc_printf("steady has not been told how %s now lies on its disks",
			       mapper_name(&check->volume->device).text),
		  fix_enable(check->volume->mount_point));
}

/* Returns whether the stack could be read. */
static bool check_device(struct volume_check *check)
{
	const struct disk *device = &check->volume->device;
	struct obstacle obstacle;
	struct stack stack;
	const bool is_known = stack_resolve(&stack, device, &obstacle);

	if (!is_known && obstacle.kind != OBSTACLE_DENIED) {
		take_obstacle(check, &obstacle);
		stack_free(&stack);
		return false;
	}

	if (!is_known)
		stack_guess_disks(device, &stack.disks);
	check_module(check);
	for_each_disk(disk, &stack.disks)
		check_disk(check, disk);
	if (check->open && stack_is_needed(device) && !stack_loader_has_loaded(device))
		lack_stack(check, USE_BOTH);
	if (is_known)
		check_writes(check, &stack);
	stack_free(&stack);
	return is_known;
}

static void check_mount(struct volume_check *check, const char *mount_point)
{
	struct statvfs status;

	if (!statvfs(mount_point, &status) && status.f_flag & ST_RDONLY)
		not_ready(check, "read-only", USE_RECORDING,
			  alloc_printf("%s is mounted read-only", mount_point),
			  alloc_printf("%smount -o remount,rw %s", fix_sudo(),
				       text_quote(mount_point).text));
}

static void take_refusal(struct volume_check *check, enum use use, uint32_t refusal,
			 bool knows_stack)
{
	const struct volume *volume = check->volume;
	struct finding finding = { "refused", use, EXIT_NOT_READY, NULL, NULL };

	switch (refusal) {
	case STEADY_REFUSAL_STACK_WRITES:
		if (!knows_stack) {
			finding.kind = "encryption";
			finding.fix = alloc_printf("%ssteadyctl check %s", fix_sudo(),
						   text_quote(volume->path).text);
			break;
		}
		/* It is not the stack that was just read. */
		/* fall through */
	case STEADY_REFUSAL_NO_STACK:
	case STEADY_REFUSAL_NOT_SELECTED:
		lack_stack(check, use);
		return;
	case STEADY_REFUSAL_FILE_SYSTEM:
		finding.kind = "file-system";
		break;
	case STEADY_REFUSAL_FRAGMENTS:
		finding.kind = "fragments";
		finding.fix = alloc_printf("%s%s %s", fix_sudo(),
					   strcmp(volume->type, "xfs") ? "e4defrag" : "xfs_fsr",
					   text_quote(volume->path).text);
		break;
	case STEADY_REFUSAL_DISK_TIME:
	case STEADY_REFUSAL_MEMORY:
	case STEADY_REFUSAL_CGROUP_MEMORY:
	case STEADY_REFUSAL_STREAMS:
	case STEADY_REFUSAL_LOSS_BOUND:
		finding.kind = "room";
		finding.status = EXIT_BUSY;
		break;
	default:
		break;
	}
	finding.text = alloc_printf("%s: %s", volume->path, steady_refusal_text(refusal));
	prevent(check, finding);
}

static void try(struct volume_check *check, enum use use, bool knows_stack)
{
	const bool reads = use == USE_READING;
	uint64_t *fit = reads ? &check->diagnosis->reading_fit : &check->diagnosis->recording_fit;
	const char *path = check->volume->path;
	struct steady_verdict verdict = { 0 };
	int ret;

	if (!(check->open & use))
		return;
	ret = reads ? dry_run_read(path, &verdict) : dry_run_record(path, &verdict);
	if (ret == -ENOENT && reads)
		return;

	if (ret)
		prevent(check, (struct finding){ ret == -EACCES ? "permission" : "error", use,
						 ret == -EACCES ? EXIT_DENIED : EXIT_FAILED,
						 alloc_printf("cannot %s %s: %s",
							      reads ? "read" : "make a file at",
							      path, strerror(-ret)),
						 NULL });
	else if (verdict.refusal)
		take_refusal(check, use, verdict.refusal, knows_stack);
	else
		*fit = *fit ? MIN(*fit, verdict.rate_fit) : verdict.rate_fit;
}

static void check_volume(struct diagnosis *diagnosis, const struct volume *volume)
{
	struct volume_check check = { diagnosis, volume, USE_NONE, diagnosis->uses };
	bool knows_stack;

	if (!volume->takes_writes)
		check.uses &= ~USE_RECORDING;
	if (!volume->is_read)
		check.uses &= ~USE_READING;
	check.open = check.uses;
	if (!check.uses)
		return;
	if (volume->obstacle.kind) {
		take_obstacle(&check, &volume->obstacle);
		return;
	}

	knows_stack = check_device(&check);
	check_mount(&check, volume->mount_point);
	check_mount(&check, diagnosis->volumes.mount_point);
	try(&check, USE_READING, knows_stack);
	try(&check, USE_RECORDING, knows_stack);
}

/*
 * No setting makes a pool safe. Its threads are a fixed number, the kernel passes it only a dozen
 * reads at a time unless files are uncached, and the module sees no wait for either.
 */
static void check_pool(struct diagnosis *diagnosis)
{
	const char *pool = diagnosis->volumes.mount_point;

	add(diagnosis,
	    (struct finding){
		    "mergerfs", diagnosis->uses, EXIT_NOT_READY,
		    alloc_printf(
			    "the guarantee does not hold through the mergerfs pool %s: its few threads wait for other programs' IO, and a stream's program then stalls with no miss counted; have that program use the files in the branches",
			    pool),
		    NULL });
	remark(diagnosis, "mergerfs",
	       alloc_printf(
		       "through %s, a stream needs a rule of steadyd; to make stalls rare there, mount it with cache.files=off or async_read=false, and with more threads than reads and writes ever run at once, such as threads=64",
		       pool),
	       NULL);
}

enum exit_status diagnosis_make(struct diagnosis *diagnosis, const char *path, enum use uses)
{
	const struct volumes *volumes = &diagnosis->volumes;
	bool takes_writes = false;
	enum exit_status status;

	*diagnosis = (struct diagnosis){ .uses = uses };
	status = volumes_find(&diagnosis->volumes, path);
	if (status)
		return status;

	for_each_volume(volume, volumes) {
		check_volume(diagnosis, volume);
		takes_writes |= volume->takes_writes;
	}
	if (!takes_writes && uses & USE_RECORDING)
		add(diagnosis,
		    (struct finding){ "read-only", USE_RECORDING, EXIT_NOT_READY,
				      alloc_printf("%s has no layer that takes new data there",
						   volumes->mount_point),
				      NULL });
	if (volumes->is_merged)
		check_pool(diagnosis);
	return EXIT_OK;
}

void diagnosis_free(struct diagnosis *diagnosis)
{
	for_each_finding(finding, diagnosis) {
		free(finding->text);
		free(finding->fix);
	}
	free(diagnosis->findings);
	disk_set_free(&diagnosis->disks);
	volumes_free(&diagnosis->volumes);
}

enum exit_status diagnosis_exit_status(const struct diagnosis *diagnosis, enum use uses)
{
	for_each_finding(finding, diagnosis)
		if (finding->prevents & uses)
			return finding->status;
	return EXIT_OK;
}
