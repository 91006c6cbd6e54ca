// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <link.h>
#include <seccomp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "shared/probe/protocol.h"
#include "shared/util/util.h"
#include "src/steady-probe/probe.h"

static int allow_calls(scmp_filter_ctx filter)
{
	static const int harmless[] = {
		SCMP_SYS(brk),	  SCMP_SYS(clock_gettime), SCMP_SYS(exit_group),
		SCMP_SYS(futex),  SCMP_SYS(getrandom),	   SCMP_SYS(madvise),
		SCMP_SYS(mremap), SCMP_SYS(munmap),
	};
	static const struct {
		int call;
		struct scmp_arg_cmp only;
	} limited[] = {
		{ SCMP_SYS(pread64), { 0, SCMP_CMP_EQ, STDIN_FILENO, 0 } },
		{ SCMP_SYS(pread64), { 0, SCMP_CMP_EQ, PROBE_INDEX_FD, 0 } },
		{ SCMP_SYS(fadvise64), { 0, SCMP_CMP_EQ, STDIN_FILENO, 0 } },
		{ SCMP_SYS(write), { 0, SCMP_CMP_EQ, STDOUT_FILENO, 0 } },
		{ SCMP_SYS(mmap), { 2, SCMP_CMP_MASKED_EQ, PROT_EXEC, 0 } },
		{ SCMP_SYS(mprotect), { 2, SCMP_CMP_MASKED_EQ, PROT_EXEC, 0 } },
	};
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(harmless); i++)
		ret = seccomp_rule_add(filter, SCMP_ACT_ALLOW, harmless[i], 0);
	for (size_t i = 0; !ret && i < ARRAY_SIZE(limited); i++)
		ret = seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, limited[i].call, 1,
					     &limited[i].only);
	return ret;
}

/* Other calls fail rather than kill, since libraries look for tunables that they can do without. */
/* From here on, the process can read its input, write its output and little else. May be -errno. */
static int confine(void)
{
	scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
	int ret = filter ? allow_calls(filter) : -ENOMEM;

	/* Or the user's other processes could take the file from this one. */
	if (!ret && prctl(PR_SET_DUMPABLE, 0))
		ret = -errno;
	if (!ret)
		ret = seccomp_load(filter);
	seccomp_release(filter);
	return ret;
}

/*
 * libavformat brings over a hundred libraries with it. Loading them touches 20 MB of their
 * code and tables, most of it never again; what is needed comes back from the page cache.
 */
static int shed_pages(struct dl_phdr_info *library, size_t size, void *nothing)
{
	(void)size, (void)nothing;
	for (int i = 0; i < library->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &library->dlpi_phdr[i];

		if (segment->p_type == PT_LOAD && !(segment->p_flags & PF_W))
			syscall(SYS_madvise, library->dlpi_addr + segment->p_vaddr,
				segment->p_memsz, MADV_DONTNEED);
	}
	return 0;
}

int main(int argc, char **argv)
{
	const bool indexes = argc == 2 && !strcmp(argv[1], PROBE_MAKE_INDEX);
	const bool refines = argc == 2 && !strcmp(argv[1], PROBE_REFINE);
	struct stat status;
	const char *cause;

	if (argc > 1 + (indexes || refines) || fstat(STDIN_FILENO, &status) ||
	    !S_ISREG(status.st_mode)) {
		fprintf(stderr, "usage: %s [" PROBE_MAKE_INDEX " | " PROBE_REFINE "] <FILE\n",
			argv[0]);
		return 2;
	}

	/* Older kernels name a program that is run by its descriptor after that number. */
	prctl(PR_SET_NAME, PROBE_NAME);
	av_log_set_level(AV_LOG_QUIET);
	if (indexes || refines)
		dl_iterate_phdr(shed_pages, NULL);
	if (!getuid() || !geteuid())
		cause = PROBE_NAME " does not run as root";
	else if (confine())
		cause = PROBE_NAME " cannot confine itself with seccomp";
	else
		cause = indexes ? tell_index(&status) : tell_rate(&status, refines);

	if (cause)
		printf("%s%s\n", indexes ? "\n" : "", cause);
	return cause || fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
