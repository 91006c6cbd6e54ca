// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <grp.h>
#include <libavutil/log.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <steady.h>
#include <sys/prctl.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "shared/http/http.h"
#include "shared/title/files.h"
#include "shared/util/files.h"
#include "shared/util/util.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/options.h"
#include "src/steady-serve/playbacks.h"

#define TICK_NS (NSEC_PER_SEC / 10)
/* Two of its socket and one of its file; and a file and a stream for each of two playbacks. */
#define FILES_PER_CONNECTION 7
#define OTHER_FILES 64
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

/* Makes a server that was started as root another user, who can still reserve. */
static enum exit_status privilege_drop(void)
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

static void fit_connections(void)
{
	const rlim_t files = raise_file_limit();

	if (files < OTHER_FILES + FILES_PER_CONNECTION * options.connections) {
		options.connections = MAX(files, 2 * OTHER_FILES) / FILES_PER_CONNECTION -
				      OTHER_FILES / FILES_PER_CONNECTION;
		report("the limit on open files leaves room for %ju connections",
		       (uintmax_t)options.connections);
	}
}

static void warn_if_unable(void)
{
	struct steady_features features;
	const int ret = steady_get_features(&features, sizeof(features));

	if (ret)
		report("warning: %s, so %s", denial_of(ret, &(struct steady_verdict){ 0 }).cause,
		       options.is_strict ? "media will be refused" : "nothing is guaranteed");
}

static void run(const sigset_t *signals)
{
	sd_notify(false, "READY=1");
	while (sigtimedwait(signals, NULL, &(struct timespec){ .tv_nsec = TICK_NS }) < 0) {
		playbacks_tick();
		timeouts_tick();
		if (extension)
			extension->tick();
	}
	sd_notify(false, "STOPPING=1");
}

static enum exit_status serve(int listener, const char *address)
{
	enum exit_status status;
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);

	status = catalogue_start(options.cache, options.index_memory);
	if (status)
		return status;
	status = (extension ? extension->start() : EXIT_OK) ?: http_start(listener);
	if (!status) {
		report("serving %s at http://%s/",
		       options.root ? root_path() : extension->served_name(), address);
		run(&signals);
	}

	stopping = true;
	http_stop();
	playbacks_tick();
	if (extension)
		extension->stop();
	catalogue_stop();
	return status;
}

int main(int argc, char **argv)
{
	enum exit_status status = options_parse(argc, argv) ?: hosts_init();
	char address[ADDRESS_SIZE];
	int listener = -1;

	av_log_set_level(AV_LOG_QUIET);
	if (!status && options.token_file)
		status = recording_load_token(options.token_file);
	if (!status)
		status = listener_open(options.listen, &listener, address);
	if (!status && extension)
		status = extension->prepare(address);
	if (!status)
		status = privilege_drop();
	if (!status && options.root)
		status = root_init(options.root);
	if (status)
		return status;

	fit_connections();
	warn_if_unable();
	return serve(listener, address);
}
