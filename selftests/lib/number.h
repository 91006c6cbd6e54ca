/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_NUMBER_H
#define LIB_NUMBER_H

#include <stdint.h>

#define KIB 1024LL
#define MIB (1024 * KIB)

/* Parses a whole number that may end in kB, MB, KiB, MiB or GiB. Exits on an error. */
int64_t parse_number(const char *text, int64_t least, int64_t most);

/* The nth of a row of fractions in which neighbours lie far apart and every run covers 0 to 1. */
double scatter(int n);

#endif
