# SPDX-License-Identifier: GPL-2.0
# Programs under the sanitizers, which clang builds apart from all others; and the ioctl fuzzer.

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
sanitized = $(patsubst %.c,$(O)/sanitized/%.o,$(wildcard $(1)))

$(O)/sanitized/kernel/%.o: SANITIZERS += -fsanitize=unsigned-integer-overflow \
	-fsanitize-ignorelist=selftests/fuzz/modular.list
$(O)/sanitized/userspace/%.o: SANITIZERS += -fsanitize=fuzzer-no-link

$(O)/sanitized/%.o: %.c | $(DEVTOOLS)
	@mkdir -p $(@D)
	clang -std=gnu11 -O1 -g -w $(SANITIZERS) $(USERSPACE_CPPFLAGS) -isystem $(DEVTOOLS)/include \
		-MMD -MP -MT $@ -c -o $@ $<

$(foreach folder,$(FOLDERS),$(eval $(call archive_rule,$(O)/sanitized,$(folder))))

# The folders that read what users and peers write, in the order of linking.
FUZZED := $(CLUSTER) shared/http $(SHARED)

$(O)/sanitized/parsers: $(call sanitized,selftests/fuzz/parsers.c) \
		$(FUZZED:%=$(O)/sanitized/userspace/%.a) $(O)/sanitized/kernel/model.a
	clang $(SANITIZERS) -fsanitize=fuzzer -o $@ $^ \
		$(call package_libs,$(USERSPACE_PACKAGES) $(SERVE_PACKAGES) $(CLUSTER_PACKAGES))

$(O)/sanitized/properties: $(call sanitized,selftests/fuzz/properties.c selftests/fuzz/platter.c) \
		$(O)/sanitized/kernel/model.a
	clang $(SANITIZERS) -o $@ $^ -lm

-include $(wildcard $(O)/sanitized/selftests/*/*.d $(FOLDERS:%=$(O)/sanitized/%/*.d))

# So that lint sees them.
FUZZ_OBJECTS := $(addprefix $(O)/selftests/fuzz/,parsers.o platter.o properties.o)
test-programs: $(FUZZ_OBJECTS) $(O)/selftests/fuzz/ioctl_fuzz32

TEST_PROGRAMS += $(O)/selftests/fuzz/ioctl_fuzz

$(O)/selftests/fuzz/ioctl_fuzz32.o: selftests/fuzz/ioctl_fuzz.c uapi/linux/steady.h
	@mkdir -p $(@D)
	$(CC) -m32 $(TEST_CFLAGS) -O2 -MMD -MP -MT $@ -c -o $@ $<

$(O)/selftests/fuzz/ioctl_fuzz32: $(O)/selftests/fuzz/ioctl_fuzz32.o
	$(CC) -m32 -static -o $@ $<
