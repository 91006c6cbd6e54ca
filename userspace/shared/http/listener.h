/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_HTTP_LISTENER_H
#define STEADY_HTTP_LISTENER_H

#include "shared/util/report.h"

#define ADDRESS_SIZE 64

/* Listens on HOST:PORT, [HOST]:PORT or PORT, and writes down the address that it got. */
enum exit_status listener_open(const char *text, int *fd, char address[ADDRESS_SIZE]);

#endif
