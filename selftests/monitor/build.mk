# SPDX-License-Identifier: GPL-2.0

$(O)/selftests/monitor/%.o: TEST_CFLAGS += -Iuserspace \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags json-c))

$(call tests_in,monitor): TEST_LDLIBS += -ljson-c -lsmartcols
$(call tests_in,monitor): $(call userspace_objects,$(patsubst %,userspace/%.c,ctl/legs ctl/table \
	ctl/whereabouts common/object common/report common/text common/units))
