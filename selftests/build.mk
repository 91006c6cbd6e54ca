# SPDX-License-Identifier: GPL-2.0
# Test programs and guests. docs/contributing.md says what a directory's own build.mk may add.

SERIES := $(shell awk '/^[0-9a-z]/ { print $$1 }' selftests/guest/kernels)
DEVTOOLS := $(CACHE)/devtools

TEST_CFLAGS = -std=gnu11 -Wall -Wextra -Werror -pthread $(USERSPACE_CPPFLAGS) \
	-isystem $(DEVTOOLS)/include
TEST_LDLIBS =

# The C tests of a directory under selftests/.
tests_in = $(patsubst %.c,$(O)/%,$(wildcard selftests/$(1)/*_test.c))
# Programs that tests call, and those of them that the demo and benchmarks call too.
TEST_PROGRAMS :=
GUEST_PROGRAMS :=

# The player, the recorder and what else several directories use.
TEST_LIBRARY := $(O)/selftests/lib.a
$(eval $(call archive_rule,$(O),selftests/lib))

include $(wildcard selftests/*/build.mk)

define compile_for_test
@mkdir -p $(@D)
$(CC) $(TEST_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -MT $@ -c -o $@ $<
endef

$(O)/selftests/%.o: selftests/%.c
	$(compile_for_test)

$(O)/kernel/model/%.o: kernel/model/%.c
	$(compile_for_test)

C_PROGRAMS := $(call tests_in,*) $(CASE_PROGRAMS) $(TEST_PROGRAMS) $(GUEST_PROGRAMS)

$(C_PROGRAMS): %: %.o $(O)/lib/libsteady.a
	$(CC) $(TEST_CFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) \
		-Wl,--start-group $(filter %.a,$^) -Wl,--end-group $(TEST_LDLIBS)

# The demo does without the harness, which comes from a large download.
$(patsubst %.c,$(O)/%.o,$(filter-out selftests/lib/% selftests/load/%,$(wildcard selftests/*/*.c)) \
	$(wildcard selftests/*/*_test.c)): | $(DEVTOOLS)

-include $(wildcard $(O)/selftests/*/*.d $(O)/kernel/model/*.d)

$(DEVTOOLS):
	@scripts/fetch devtools >/dev/null

$(SERIES:%=$(CACHE)/linux-%/release): $(CACHE)/%/release:
	@scripts/fetch $* >/dev/null

$(CACHE)/linux-debug/release $(CACHE)/linux-6.12-debug/release: selftests/guest/debug.config

# Builds the module $@ from the directory $(1), for the series $*.
define guest_module
@mkdir -p $(@D)
+@scripts/toolchain $* scripts/kbuild $(CACHE)/linux-$*/headers $(1) modules \
	KCFLAGS='-g0 -Werror' CONFIG_DEBUG_INFO_BTF_MODULES=
cp $(O)/modules/$$(cat $(CACHE)/linux-$*/release)/$(1)/$(@F) $@
endef

$(SERIES:%=$(O)/guest/%/steady-iosched.ko): $(O)/guest/%/steady-iosched.ko: \
		$(CACHE)/linux-%/release $(wildcard kernel/* kernel/*/* uapi/linux/*)
	$(call guest_module,kernel)

$(SERIES:%=$(O)/guest/%/emudisk.ko): $(O)/guest/%/emudisk.ko: \
		$(CACHE)/linux-%/release $(wildcard selftests/emudisk/driver/*)
	$(call guest_module,selftests/emudisk/driver)

$(SERIES:%=$(O)/guest/%/base.cpio): $(O)/guest/%/base.cpio: \
		$(CACHE)/linux-%/release selftests/guest/base selftests/guest/initramfs.sh
	@mkdir -p $(@D)
	selftests/guest/base $(CACHE)/linux-$* >$@

.PHONY: test-programs $(SERIES:%=guest-%)

test-programs: userspace $(TEST_PROGRAMS) $(GUEST_PROGRAMS)

$(SERIES:%=guest-%): guest-%: $(O)/guest/%/base.cpio \
	$(O)/guest/%/emudisk.ko $(if $(wildcard kernel/Kbuild),$(O)/guest/%/steady-iosched.ko)
$(filter-out guest-arm64%,$(SERIES:%=guest-%)): userspace $(GUEST_PROGRAMS)

# One further make builds all that is wanted for arm64, so that no two write the same file.
ARM64_GOALS := $(filter $(O)/arm64/%,$(MAKECMDGOALS))

.PHONY: arm64-programs guest-programs
guest-programs: userspace $(TEST_PROGRAMS) $(GUEST_PROGRAMS)

arm64-programs: | $(DEVTOOLS)
	+@scripts/cross make O=$(O)/arm64 CFLAGS=-O2 guest-programs $(ARM64_GOALS)

$(filter guest-arm64%,$(SERIES:%=guest-%)) $(ARM64_GOALS): arm64-programs
