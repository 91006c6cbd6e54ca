/* SPDX-License-Identifier: GPL-2.0 */
/* The status page at /, and what belongs to it under /.steady/. */
#ifndef STEADY_SERVE_STATUS_PAGE_H
#define STEADY_SERVE_STATUS_PAGE_H

#include "src/steady-serve/request.h"

bool page_has(const char *path);
enum MHD_Result page_answer(struct request *request);

#endif
