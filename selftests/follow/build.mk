# SPDX-License-Identifier: GPL-2.0

TEST_PROGRAMS += $(addprefix $(O)/selftests/follow/,browse stuck viewer)

$(O)/selftests/follow/viewer: $(TEST_LIBRARY)
$(O)/selftests/follow/viewer: private TEST_LDLIBS += -static

$(O)/selftests/follow/glob_test: $(call archives,shared/rules shared/util)
$(addprefix $(O)/selftests/follow/,pace_test series_test): \
	$(call archives,shared/follow shared/util lib/text)

.PHONY: bench-programs
bench-programs:
	@scripts/setup build guest test
	@selftests/follow/bench $(B)
