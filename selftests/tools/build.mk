# SPDX-License-Identifier: GPL-2.0

TEST_PROGRAMS += $(O)/selftests/tools/segmenter
TOOLS_TESTS := $(call tests_in,tools) $(O)/selftests/tools/segmenter

$(TOOLS_TESTS): $(SHARED_ARCHIVES)
$(TOOLS_TESTS): private TEST_LDLIBS += $(call package_libs,$(USERSPACE_PACKAGES))

# The simulated drive stands in for the timed IO and the clock.
$(O)/selftests/tools/measurement_test: $(O)/selftests/tools/drive.o
