// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <sys/mman.h>

#include "guest.h"
#include "memory.h"

void take_memory(int64_t bytes)
{
	char *memory =
		mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(1, "mmap");
	for (int64_t at = 0; at < bytes; at += PAGE)
		memory[at] = 1;
}

int64_t available_bytes(void)
{
	return read_field("/proc/meminfo", "MemAvailable:") * KIB;
}
