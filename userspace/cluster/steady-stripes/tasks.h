/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STRIPES_TASKS_H
#define STEADY_STRIPES_TASKS_H

#include "cluster/steady-stripes/depot_set.h"

enum exit_status task_import(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_export(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_remove(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_show(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_drain(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_resume(struct depot_set *set, const struct stripes_job *job);

#endif
