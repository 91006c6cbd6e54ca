// SPDX-License-Identifier: GPL-2.0
/* Stands in for a steady-probe that never answers. */
#include <unistd.h>

int main(void)
{
	return pause();
}
