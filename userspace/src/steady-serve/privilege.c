// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <steady.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "src/steady-serve/options.h"
#include "src/steady-serve/privilege.h"

#define OWN_USER "steady-serve"

static const struct passwd *choose_user(void)
{
	if (options.user)
		return getpwnam(options.user);
	return getpwnam(OWN_USER) ?: getpwnam("nobody");
}

static enum exit_status become(const struct passwd *user)
{
	/* Without the module there is nothing to hold, and later calls say so. */
	steady_hold_device();
	if (initgroups(user->pw_name, user->pw_gid) ||
	    setresgid(user->pw_gid, user->pw_gid, user->pw_gid) ||
	    setresuid(user->pw_uid, user->pw_uid, user->pw_uid))
		return fail_errno(errno, "cannot become the user %s", user->pw_name);
	unsetenv("XDG_CACHE_HOME");
	setenv("HOME", user->pw_dir, true);
	return EXIT_OK;
}

enum exit_status privilege_drop(void)
{
	const struct passwd *user = choose_user();

	prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
	if (geteuid() && !options.user)
		return EXIT_OK;
	if (!user)
		return fail(EXIT_USAGE, "there is no user %s; name one with --user",
			    options.user ?: OWN_USER);
	if (!user->pw_uid)
		return fail(EXIT_USAGE, "it does not run as root; name another user with --user");
	return user->pw_uid == geteuid() ? EXIT_OK : become(user);
}
