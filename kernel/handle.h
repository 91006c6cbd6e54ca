/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_HANDLE_H
#define STEADY_HANDLE_H

struct steady_stream;

/* A file that closes @stream when it is released, or an error pointer. */
struct file *steady_handle_create(struct steady_stream *stream);

#endif
