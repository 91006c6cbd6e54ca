// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "src/steadyd/daemon.h"
#include "shared/follow/timer.h"
#include "shared/profile/store.h"

/* The watchdog of a disk sends no uevent, but revokes its streams. */
static void on_revocation(void)
{
	follower_survey_everyone();
	review_soon();
}

/* A listener holds the module, which has to be free to go once no disk uses it. */
static void listen_while_in_use(void)
{
	const struct events_interest everything = { .on_revocation = on_revocation };
	struct disk_set disks = { 0 };
	const bool is_listed = !disk_set_scan(&disks, disk_is_selected);
	const int ret = disks.count ? events_listen(everything) : 0;

	if (is_listed && !disks.count)
		events_stop();
	if (is_listed)
		rules_set_in_use(disks.count);
	disk_set_free(&disks);
	if (ret < 0)
		fail_errno(ret, "warning: cannot listen for refusals and misses");
}

static void on_disks_change(void)
{
	listen_while_in_use();
	review_soon();
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	(void)source, (void)context;
	if (info->ssi_signo == SIGCHLD) {
		workers_reap();
		open_filter_reap();
	} else if (info->ssi_signo == SIGHUP) {
		disks_rescan(true);
		review_soon();
		rules_reload();
	} else {
		sd_event_exit(loop(), 0);
	}
	return 0;
}

static int catch_signals(void)
{
	static const int caught[] = { SIGCHLD, SIGHUP, SIGINT, SIGTERM };
	sigset_t set;
	int ret = 0;

	/* If this was left ignored, workers would be reaped behind our back. */
	signal(SIGCHLD, SIG_DFL);
	sigemptyset(&set);
	for (size_t i = 0; ret >= 0 && i < ARRAY_SIZE(caught); i++) {
		sigaddset(&set, caught[i]);
		sigprocmask(SIG_BLOCK, &set, NULL);
		ret = sd_event_add_signal(loop(), NULL, caught[i], on_signal, NULL);
	}
	return ret;
}

static enum exit_status run(void)
{
	int ret = catch_signals();
	enum exit_status status;

	if (ret >= 0)
		ret = sd_event_set_watchdog(loop(), true);
	if (ret < 0)
		return fail_errno(ret, "cannot listen for signals");
	status = disks_watch(on_disks_change);
	if (status)
		return status;

	journal_connect();
	/* After the monitor is listening, so that no disk falls between the two. */
	disks_rescan(false);
	on_disks_change();
	rules_start();
	sd_notify(false, "READY=1");
	report("watching for disks that use steady");

	ret = sd_event_loop(loop());
	rules_stop();
	events_stop();
	journal_flush();
	workers_stop();
	return ret < 0 ? fail_errno(ret, "cannot wait for events") : EXIT_OK;
}

int main(int argc, char **argv)
{
	if (argc < 2)
		return geteuid() ? fail(EXIT_DENIED, "only root can load curves") : run();

	if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "-V"))
		puts("steadyd " STEADY_VERSION);
	else if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
		puts("Usage: steadyd\n"
		     "Give a curve to every disk that starts using steady: its stored profile, or a\n"
		     "new measurement. Give streams to other programs' files, as the rules say. Log\n"
		     "refusals, misses, revocations, and enabled disks that guarantee nothing. Stays in\n"
		     "the foreground.\n"
		     "\n"
		     "  -h, --help     show this\n"
		     "  -V, --version  show the version\n"
		     "\n"
		     "Profiles are stored in $" STORE_VARIABLE ", or else in " STORE_DIRECTORY ".\n"
		     "Rules are read from $" RULESET_VARIABLE ", or else from " RULESET_PATH ".");
	else
		return fail(EXIT_USAGE, "unknown argument '%s'; see 'steadyd --help'", argv[1]);
	return EXIT_OK;
}
