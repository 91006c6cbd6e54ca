# SPDX-License-Identifier: GPL-2.0

load_objects = $(patsubst %,$(O)/selftests/load/%.o,$(1))

GUEST_PROGRAMS += $(addprefix $(O)/selftests/load/,audit layout load toll)

$(O)/selftests/load/audit: $(call load_objects,extents fields files footage ledger)
$(O)/selftests/load/layout: $(call load_objects,extents files number)
$(O)/selftests/load/load: $(call load_objects,cast extents fields files film footage knock ledger \
	meter number options others plan player recorder report task)
$(O)/selftests/load/toll: $(call load_objects,extents fields files meter number)
$(addprefix $(O)/selftests/load/,audit load toll): TEST_LDLIBS += -ljson-c
