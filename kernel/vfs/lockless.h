/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_LOCKLESS_H
#define STEADY_VFS_LOCKLESS_H

struct steady_stream;

/* The stream takes its file, and gives it back. Both need steady_admission_mutex. */
void steady_lockless_begin(struct steady_stream *stream);
void steady_lockless_end(struct steady_stream *stream);

void steady_lockless_exit(void);

#endif
