# SPDX-License-Identifier: GPL-2.0

SERVE_TESTS := $(call tests_in,serve) $(O)/selftests/serve/media_players $(O)/selftests/serve/reader

TEST_PROGRAMS += $(O)/selftests/serve/media_players $(O)/selftests/serve/reader

$(SERVE_TESTS): private TEST_LDLIBS += $(call package_libs,$(USERSPACE_PACKAGES))
$(SERVE_TESTS): $(SHARED_ARCHIVES)
$(O)/selftests/serve/media_players $(O)/selftests/serve/reader: $(TEST_LIBRARY)
$(O)/selftests/serve/parts_test: $(call archives,src/steady-serve)

# Encoded once, and kept. Their times are in the past, so they cannot depend on anything.
$(O)/titles/film.mp4.steady: | $(O)/titles/film.mp4
$(O)/titles/clip.mp4.steady: | $(O)/titles/clip.mp4
$(O)/titles/%: | userspace
	selftests/serve/titles $@

.PHONY: bench-serve
bench-serve:
	@scripts/setup build guest test
	@selftests/serve/bench $(B)
