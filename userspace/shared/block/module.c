// SPDX-License-Identifier: GPL-2.0
/*
 * Loading the module, and why that failed. modprobe follows the administrator's configuration,
 * but tells the kernel's error only in words. They are kept in a file, so that programs which
 * may not load a module give the same cause.
 */
#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/utsname.h>
#include <sys/wait.h>

#include "shared/block/faults.h"
#include "shared/block/setup.h"
#include "shared/util/alloc.h"
#include "shared/util/replace.h"
#include "shared/util/scoped.h"
#include "shared/util/text.h"
#include "shared/util/util.h"

#define FAILURE_PATH RUNTIME_DIRECTORY "/module.failure"
#define FAILURE_SIZE 512
#define CANNOT_LOAD "cannot load the " STEADY_MODULE " module: "

/* Returns 0 or -errno. The words that are looked for are the C locale's. */
static int spawn_modprobe(int output)
{
	char *const argv[] = { "env", "LC_ALL=C", "modprobe", STEADY_MODULE, NULL };
	auto_free char *path =
		alloc_printf("PATH=%s:/usr/sbin:/sbin", getenv("PATH") ?: "/usr/bin:/bin");
	char *const environment[] = { path, NULL };
	posix_spawn_file_actions_t actions;
	pid_t child;
	int ret;

	posix_spawn_file_actions_init(&actions);
	ret = posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
	if (!ret)
		ret = posix_spawnp(&child, argv[0], &actions, NULL, argv, environment);
	posix_spawn_file_actions_destroy(&actions);
	if (!ret)
		waitpid(child, NULL, 0);
	return -ret;
}

/* Sets @said to its complaints, as one line. */
static void run_modprobe(char said[FAILURE_SIZE])
{
	auto_close const int output = memfd_create("modprobe", MFD_CLOEXEC);
	const int ret = output < 0 ? -errno : spawn_modprobe(output);
	ssize_t length;

	if (ret) {
		snprintf(said, FAILURE_SIZE, "cannot run modprobe: %s", strerror(-ret));
		return;
	}
	length = pread(output, said, FAILURE_SIZE - 1, 0);
	while (length > 0 && said[length - 1] == '\n')
		length--;
	said[MAX(length, 0)] = '\0';
	for (char *end = said; (end = strchr(end, '\n'));)
		*end = ' ';
}

static bool mentions(const char *said, int error)
{
	return strstr(said, strerrordesc_np(error));
}

static struct fault explain(const char *said, const char *place)
{
	auto_free char *enable = fix_enable(place);
	struct utsname system;

	uname(&system);
	if (strstr(said, "not found in"))
		return (struct fault){
			"module-missing",
			alloc_printf(
				CANNOT_LOAD
				"it is not installed for Linux %s; DKMS needs that kernel's headers, and logs a failed build in /var/lib/dkms/steady",
				system.release),
			alloc_printf("%sdkms autoinstall && %s", fix_sudo(), enable),
		};
	if (mentions(said, EKEYREJECTED) || mentions(said, ENOKEY) || mentions(said, EKEYREVOKED) ||
	    mentions(said, EKEYEXPIRED))
		return (struct fault){
			"module-rejected",
			alloc_printf(
				"%s", CANNOT_LOAD
				"the kernel does not trust its signature, as under Secure Boot; enrol the key that signs it, and reboot"),
			alloc_printf("%smokutil --import /var/lib/dkms/mok.pub", fix_sudo()),
		};
	if (mentions(said, EPERM))
		return (struct fault){
			"module-forbidden",
			alloc_printf(
				"%s", CANNOT_LOAD
				"the kernel forbids it, by lockdown, kernel.modules_disabled or module_blacklist; the kernel log may say which"),
			NULL,
		};
	return (struct fault){
		"module-failed",
		alloc_printf(CANNOT_LOAD "%s; see the kernel log and /etc/modprobe.d",
			     *said ? said : "modprobe gave no reason"),
		fix_enable(place),
	};
}

struct fault module_fault(const char *place)
{
	char said[FAILURE_SIZE];

	if (text_read(FAILURE_PATH, said, sizeof(said)) >= 0)
		return explain(said, place);
	return (struct fault){ "module",
			       alloc_printf("%s", "the " STEADY_MODULE " module is not loaded"),
			       fix_enable(place) };
}

enum exit_status module_load(const struct disk *disk)
{
	auto_free char *line = NULL;
	char said[FAILURE_SIZE] = "";
	struct fault fault;

	if (!disk_offers(disk, STEADY_SCHEDULER))
		run_modprobe(said);
	if (disk_offers(disk, STEADY_SCHEDULER)) {
		unlink(FAILURE_PATH);
		return EXIT_OK;
	}

	if (!make_parents(FAILURE_PATH))
		replace_file(FAILURE_PATH, said, DURABILITY_CACHED);
	fault = explain(said, disk->node);
	line = fault_line(&fault);
	fault_free(&fault);
	return fail(EXIT_NOT_READY, "%s", line);
}
