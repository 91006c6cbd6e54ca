/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_CLAIM_H
#define STEADY_FOLLOW_CLAIM_H

#include "shared/follow/loan.h"

/* Getting a stream for a file that has earned one. */

/* Returns false if its rate is not known yet. Otherwise the file has its new stage. */
bool claim_try(struct file *file, const struct loan *loan);

/* Gives a stream that began at the fallback its own rate, once that is known. */
void claim_tend(struct file *file, const struct loan *loan);

/* Closes the stream's descriptor, if it is held. The stream lasts while the program has the file. */
void claim_let_go(struct file *file);

#endif
