# SPDX-License-Identifier: GPL-2.0

TEST_PROGRAMS += $(addprefix $(O)/selftests/rate/,dawdler estimate)

$(O)/selftests/rate/estimate: $(SHARED_ARCHIVES)
$(O)/selftests/rate/estimate: private TEST_LDLIBS += -lsystemd -ljson-c -lz -lm
