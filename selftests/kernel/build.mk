# SPDX-License-Identifier: GPL-2.0

KERNEL_RIG := $(patsubst %.c,$(O)/%.o,$(wildcard selftests/kernel/rig/*.c))

$(O)/selftests/kernel/%.o: TEST_CFLAGS += -Iuserspace

$(call tests_in,kernel): $(KERNEL_RIG) $(O)/selftests/load/extents.o \
	$(call userspace_objects,userspace/common/clock.c)
$(call tests_in,kernel): TEST_LDLIBS += -laio -luring -lxxhash

-include $(KERNEL_RIG:.o=.d)
