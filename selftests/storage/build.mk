# SPDX-License-Identifier: GPL-2.0

storage_objects = $(call userspace_objects,$(1:%=userspace/%.c))
STORAGE_GEOMETRY := $(call storage_objects,storage/layer storage/obstacle storage/raid \
	storage/target common/disk common/heap common/report common/text)

$(O)/selftests/storage/%.o: TEST_CFLAGS += -Iuserspace

$(O)/selftests/storage/geometry_test: $(STORAGE_GEOMETRY) $(call storage_objects,storage/branch)

TEST_PROGRAMS += $(O)/selftests/storage/landing
$(O)/selftests/storage/landing: $(STORAGE_GEOMETRY) \
	$(call storage_objects,storage/mapper storage/md storage/stack common/disk_set)
$(O)/selftests/storage/landing: TEST_LDLIBS += -ldevmapper
