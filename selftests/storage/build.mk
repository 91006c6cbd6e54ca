# SPDX-License-Identifier: GPL-2.0

TEST_PROGRAMS += $(O)/selftests/storage/check_spans
STORAGE_TESTS := $(call tests_in,storage) $(O)/selftests/storage/check_spans

$(STORAGE_TESTS): $(SHARED_ARCHIVES)
$(STORAGE_TESTS): private TEST_LDLIBS += $(call package_libs,$(USERSPACE_PACKAGES))
