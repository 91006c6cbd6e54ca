# SPDX-License-Identifier: GPL-2.0

tools_test = $(O)/selftests/tools/$(1)_test
tools_objects = $(call userspace_objects,$(1:%=userspace/%.c))

$(O)/selftests/tools/%.o: TEST_CFLAGS += -Iuserspace -Ikernel

$(call tools_test,units): $(call tools_objects,common/units common/report common/text)
$(call tools_test,text): $(call tools_objects,common/text)
$(call tools_test,replace): $(call tools_objects,common/replace)

$(call tools_test,recorder): $(call tools_objects,recorder/input recorder/packets recorder/pattern \
	common/report common/text)
$(call tools_test,cutter): $(call tools_objects,$(addprefix recorder/,cutter packets picture tables \
	tracks))

TEST_PROGRAMS += $(O)/selftests/tools/segmenter
$(O)/selftests/tools/segmenter: $(call tools_objects,recorder/* common/clock common/report \
	common/text common/thread)

# The simulated drive stands in for the probe and the clock.
$(call tools_test,measurement): $(O)/selftests/tools/drive.o $(O)/kernel/model/curve.o \
	$(call tools_objects,profiler/measurement profiler/places profiler/survey common/disk \
	common/report common/text)
$(call tools_test,measurement): TEST_LDLIBS += -lm
