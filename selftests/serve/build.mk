# SPDX-License-Identifier: GPL-2.0

serve_objects = $(call userspace_objects,$(1:%=userspace/%.c))
SERVE_TESTS := $(call tests_in,serve) $(O)/selftests/serve/crowd $(O)/selftests/serve/reader

TEST_PROGRAMS += $(O)/selftests/serve/crowd $(O)/selftests/serve/reader

$(SERVE_TESTS:=.o): TEST_CFLAGS += $(USERSPACE_CPPFLAGS)
$(SERVE_TESTS): private TEST_LDLIBS += -ljson-c -lz -lm
$(SERVE_TESTS): $(call serve_objects,index/* $(addprefix common/,drift heap object report text units))
$(O)/selftests/serve/crowd $(O)/selftests/serve/reader: $(O)/selftests/load/number.o
$(O)/selftests/serve/parts_test: $(call serve_objects,import/order serve/marks serve/pace)

# Encoded once, and kept. Their times are in the past, so they cannot depend on anything.
$(O)/titles/film.mp4.steady: | $(O)/titles/film.mp4
$(O)/titles/clip.mp4.steady: | $(O)/titles/clip.mp4
$(O)/titles/%: | userspace
	selftests/serve/titles $@

.PHONY: bench-serve
bench-serve:
	@scripts/setup build guest test
	@selftests/serve/bench $(B)
