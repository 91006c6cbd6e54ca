# SPDX-License-Identifier: GPL-2.0

LOAD_PROGRAMS := $(addprefix $(O)/selftests/load/,audit layout load request_cost)
GUEST_PROGRAMS += $(LOAD_PROGRAMS)

$(eval $(call archive_rule,$(O),selftests/load))
$(LOAD_PROGRAMS): $(O)/selftests/load.a $(TEST_LIBRARY)
$(LOAD_PROGRAMS): TEST_LDLIBS += -Wl,--as-needed -ljson-c
