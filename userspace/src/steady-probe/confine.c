// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "shared/util/util.h"
#include "shared/probe/protocol.h"
#include "src/steady-probe/confine.h"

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
int confine(void)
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
