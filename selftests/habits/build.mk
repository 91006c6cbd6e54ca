# SPDX-License-Identifier: GPL-2.0

TEST_PROGRAMS += $(addprefix $(O)/selftests/habits/,habit witness)

$(O)/selftests/habits/habit: $(O)/selftests/habits/source.o $(TEST_LIBRARY)

.PHONY: bench-habits
bench-habits:
	@scripts/setup build guest test
	@selftests/habits/bench $(B)
