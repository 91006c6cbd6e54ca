/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SERVE_PRIVILEGE_H
#define STEADY_SERVE_PRIVILEGE_H

#include "shared/util/report.h"

/* Makes a server that was started as root another user, who can still reserve. */
enum exit_status privilege_drop(void);

#endif
