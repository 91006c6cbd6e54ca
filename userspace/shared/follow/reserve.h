/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_RESERVE_H
#define STEADY_FOLLOW_RESERVE_H

#include "shared/follow/borrowed_fd.h"

/* Getting a stream for a file that has earned one. */

/* Returns false if its rate is not known yet. Otherwise the file has its new stage. */
bool reserve_try(struct file *file, const struct borrowed_fd *borrowed);

/* Gives a stream that began at the fallback its own rate, once that is known. */
void reserve_update(struct file *file, const struct borrowed_fd *borrowed);

/* Closes the stream's descriptor, if it is held. The stream lasts while the program has the file. */
void reserve_release(struct file *file);

#endif
