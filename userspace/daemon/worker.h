/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_DAEMON_WORKER_H
#define STEADY_DAEMON_WORKER_H

#include "common/report.h"

/* Gives the disk a curve. Returns when it has one, no longer uses steady, or cannot have one. */
enum outcome worker_run(const char *disk_name);

#endif
