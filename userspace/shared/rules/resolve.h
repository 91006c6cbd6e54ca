/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RULES_RESOLVE_H
#define STEADY_RULES_RESOLVE_H

/*
 * Where the absolute @path leads, as far as it exists; empty for the top. The caller frees it.
 * A link of another user than root or the caller counts only if it leads to that user's own
 * file or directory. Otherwise that user could aim a rule at everyone's files.
 */
char *resolve_path(const char *path);

#endif
