# SPDX-License-Identifier: GPL-2.0

load_objects = $(patsubst %,$(O)/selftests/load/%.o,$(1))

GUEST_PROGRAMS += $(addprefix $(O)/selftests/load/,audit layout load)

$(O)/selftests/load/audit: $(call load_objects,extents fields files footage ledger)
$(O)/selftests/load/layout: $(call load_objects,extents files number)
$(O)/selftests/load/load: $(call load_objects,extents fields files footage ledger meter number \
	others plan player recorder report task)
$(O)/selftests/load/audit $(O)/selftests/load/load: TEST_LDLIBS += -ljson-c
