/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Gives streams to the readers that the module tells of, on the default event loop. All goes by
 * its announcements, so nothing wakes while nobody reads.
 */
#ifndef STEADY_FOLLOW_VIEWINGS_H
#define STEADY_FOLLOW_VIEWINGS_H

#include "shared/follow/process.h"

/*
 * Begins to hear of @ancestor and its descendants, or of all for 0. That holds the module. Starting
 * again is harmless. @config must last. Returns 0 or -errno.
 */
int viewings_start(const struct follow_config *config, pid_t ancestor);

/* Adds the file system that @path is in. Its files are left to the follower if it cannot. */
void viewings_watch(const char *path, uint32_t flags);

/* To be called when the configuration has changed, before the loop goes on. */
void viewings_forget_rules(void);

/* Ends the streams that it knows of, for readers that are gone. */
void viewings_end_streams(void);

/* Leaves every stream to its viewing. */
void viewings_stop(void);

/* For those who judge an open before it has read anything. */

/* Whether somebody who has the file open is about to be given a stream. */
bool viewings_await(struct file_id id);

/* Whether an open of the file may well be the next of a viewing that has a stream. */
bool viewings_expect(struct file_id id, const char *path);

/* Ends one stream on the file system that a viewer has more claim to. Returns whether there was one. */
bool viewings_make_room(dev_t device);

#endif
