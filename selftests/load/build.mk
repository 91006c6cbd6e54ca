# SPDX-License-Identifier: GPL-2.0

load_objects = $(patsubst %,$(O)/selftests/load/%.o,$(1))

GUEST_PROGRAMS += $(O)/selftests/load/layout $(O)/selftests/load/load

$(O)/selftests/load/layout: $(call load_objects,extents files number)
$(O)/selftests/load/load: $(call load_objects,extents files meter number others plan player report)
$(O)/selftests/load/load: TEST_LDLIBS += -ljson-c
