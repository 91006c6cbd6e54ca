# SPDX-License-Identifier: GPL-2.0

CASE_PROGRAMS := $(patsubst %.c,$(O)/%,$(wildcard selftests/kernel/cases/*.c))

$(eval $(call archive_rule,$(O),selftests/kernel/rig))
KERNEL_RIG := $(O)/selftests/kernel/rig.a $(TEST_LIBRARY) $(call archives,shared/util)
KERNEL_RIG_LIBS := -laio -luring -lxxhash

$(CASE_PROGRAMS): $(KERNEL_RIG)
$(CASE_PROGRAMS): TEST_LDLIBS += $(KERNEL_RIG_LIBS)

$(CASE_PROGRAMS:=.o): | $(DEVTOOLS)

-include $(wildcard $(O)/selftests/kernel/*/*.d)
