# SPDX-License-Identifier: GPL-2.0

KERNEL_RIG := $(patsubst %.c,$(O)/%.o,$(wildcard selftests/kernel/rig/*.c))
CASE_PROGRAMS := $(patsubst %.c,$(O)/%,$(wildcard selftests/kernel/cases/*.c))

KERNEL_RIG_ALL := $(KERNEL_RIG) $(O)/selftests/load/extents.o $(call archives,shared/util)
KERNEL_RIG_LIBS := -laio -luring -lxxhash

$(CASE_PROGRAMS): $(KERNEL_RIG_ALL)
$(CASE_PROGRAMS): TEST_LDLIBS += $(KERNEL_RIG_LIBS)

$(CASE_PROGRAMS:=.o): | $(DEVTOOLS)

-include $(KERNEL_RIG:.o=.d) $(CASE_PROGRAMS:=.d)
