# SPDX-License-Identifier: GPL-2.0
# Programs under the sanitizers, which clang builds apart from all others; and the shaker.

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
sanitized = $(patsubst %.c,$(O)/sanitized/%.o,$(wildcard $(1)))

$(O)/sanitized/kernel/%.o: SANITIZERS += -fsanitize=unsigned-integer-overflow \
	-fsanitize-ignorelist=selftests/fuzz/modular.list
$(O)/sanitized/userspace/%.o: SANITIZERS += -fsanitize=fuzzer-no-link

$(O)/sanitized/%.o: %.c | $(DEVTOOLS)
	@mkdir -p $(@D)
	clang -std=gnu11 -O1 -g -w $(SANITIZERS) $(USERSPACE_CPPFLAGS) -isystem $(DEVTOOLS)/include \
		-MMD -MP -c -o $@ $<

PARSERS := $(addprefix common/,disk document heap object replace report secret settings) \
	$(addprefix common/,text units) cluster/conf $(addprefix stripe/,head id stripe) \
	$(addprefix schedule/,claim decision grid) \
	$(addprefix lib/,cell lines pace sheet slots) $(addprefix rules/,anchor glob keys page rule) \
	$(addprefix storage/,branch layer obstacle raid target) planner/arrivals planner/shelf \
	ctl/ask profiler/profile $(addprefix recorder/,cutter packets pattern picture tables tracks) \
	$(addprefix index/,decode fetch restore search shelf survey transport) \
	$(addprefix serve/,range validator wish)

$(O)/sanitized/parsers: $(call sanitized,selftests/fuzz/parsers.c kernel/model/*.c \
		$(PARSERS:%=userspace/%.c))
	clang $(SANITIZERS) -fsanitize=fuzzer -o $@ $^ -ljson-c -linih -lz -lm

$(O)/sanitized/properties: $(call sanitized,selftests/fuzz/properties.c selftests/fuzz/platter.c \
		kernel/model/*.c)
	clang $(SANITIZERS) -o $@ $^ -lm

-include $(wildcard $(O)/sanitized/*/*/*.d)

# So that lint sees them.
FUZZ_OBJECTS := $(addprefix $(O)/selftests/fuzz/,parsers.o platter.o properties.o)
$(FUZZ_OBJECTS): TEST_CFLAGS += $(USERSPACE_CPPFLAGS)
test-programs: $(FUZZ_OBJECTS) $(O)/selftests/fuzz/shaker32

TEST_PROGRAMS += $(O)/selftests/fuzz/shaker

$(O)/selftests/fuzz/shaker32.o: selftests/fuzz/shaker.c uapi/linux/steady.h
	@mkdir -p $(@D)
	$(CC) -m32 $(TEST_CFLAGS) -O2 -MMD -MP -c -o $@ $<

$(O)/selftests/fuzz/shaker32: $(O)/selftests/fuzz/shaker32.o
	$(CC) -m32 -static -o $@ $<
