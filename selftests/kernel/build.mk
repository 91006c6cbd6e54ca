# SPDX-License-Identifier: GPL-2.0

KERNEL_RIG := $(patsubst %.c,$(O)/%.o,$(wildcard selftests/kernel/rig/*.c))

$(call tests_in,kernel): $(KERNEL_RIG) $(O)/selftests/load/extents.o
$(call tests_in,kernel): TEST_LDLIBS += -laio -luring -lxxhash

-include $(KERNEL_RIG:.o=.d)
