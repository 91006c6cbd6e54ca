# SPDX-License-Identifier: GPL-2.0

KERNEL_RIG := $(patsubst %.c,$(O)/%.o,$(wildcard selftests/kernel/rig/*.c))

KERNEL_RIG_ALL := $(KERNEL_RIG) $(O)/selftests/load/extents.o $(call archives,shared/util)
KERNEL_RIG_LIBS := -laio -luring -lxxhash

$(call tests_in,kernel): $(KERNEL_RIG_ALL)
$(call tests_in,kernel): TEST_LDLIBS += $(KERNEL_RIG_LIBS)

-include $(KERNEL_RIG:.o=.d)
