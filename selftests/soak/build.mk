# SPDX-License-Identifier: GPL-2.0

$(call tests_in,soak): $(KERNEL_RIG)
$(call tests_in,soak): TEST_LDLIBS += $(KERNEL_RIG_LIBS)

GUEST_PROGRAMS += $(O)/selftests/soak/many_streams
$(O)/selftests/soak/many_streams: $(TEST_LIBRARY) $(call archives,shared/util)

.PHONY: soak bench-scale
soak:
	@scripts/setup build guest test debug
	@selftests/run -L -v $(or $(T),soak/)

bench-scale:
	@scripts/setup build guest test
	@selftests/soak/scale
