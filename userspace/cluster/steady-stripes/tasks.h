/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STRIPES_TASKS_H
#define STEADY_STRIPES_TASKS_H

#include "cluster/steady-stripes/site.h"

enum exit_status task_import(struct site *site, const struct stripes_job *job);
enum exit_status task_export(struct site *site, const struct stripes_job *job);
enum exit_status task_remove(struct site *site, const struct stripes_job *job);
enum exit_status task_show(struct site *site, const struct stripes_job *job);
enum exit_status task_drain(struct site *site, const struct stripes_job *job);
enum exit_status task_resume(struct site *site, const struct stripes_job *job);

#endif
