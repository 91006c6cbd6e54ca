// SPDX-License-Identifier: GPL-2.0
/* Stands in for a steady-probe that never finishes refining. */
#include <stdio.h>
#include <unistd.h>

#include "shared/probe/protocol.h"

int main(int argc, char **argv)
{
	(void)argv;
	if (argc == 1)
		return puts("1000" PROBE_ROUGH) < 0;
	puts("2000" PROBE_ROUGH "\n1500" PROBE_ROUGH);
	fflush(stdout);
	return pause();
}
