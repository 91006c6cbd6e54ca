# SPDX-License-Identifier: GPL-2.0

$(call tests_in,monitor): $(call archives,src/steadyctl) $(SHARED_ARCHIVES)
$(call tests_in,monitor): private TEST_LDLIBS += $(call package_libs,$(USERSPACE_PACKAGES))

TEST_PROGRAMS += $(O)/selftests/monitor/crowd
$(O)/selftests/monitor/crowd: $(TEST_LIBRARY)
