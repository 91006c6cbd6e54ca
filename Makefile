# SPDX-License-Identifier: GPL-2.0

define HELP
make [KDIR=HEADERS]     the module and userspace; KDIR is the running kernel's by default
make install            the same, installed; takes KDIR, DESTDIR and prefix
make userspace          the libraries and programs alone
make deb                Debian packages, checked with lintian
make demo               play and record a video in a guest, with and without steady
make demo-cluster       three nodes in a guest play a title, and one is killed
make test [T=NAMES]     the tests of the module and the programs, or only the named tests
make test-extra         the longest tests, and those of the benchmarks and the emulated disk
make test-build         building and installing from a clone, debian/, and the lint scripts
make fuzz               search for inputs that break a parser
make test-debug         the kernel's tests on two CPUs, under lockdep, KASAN and kmemleak
make test-kernels       a short set of tests on each of Debian 13's kernels, arm64 among them
make test-rt            the same tests on Debian's PREEMPT_RT kernel
make test-arm64         playback, recording and power cuts on arm64, with both sizes of page
make soak               an hour of streams, and hundreds of rounds of each stress case
make test-deb           the packages in a guest with systemd, from install to purge
make bench [B=ARGS]     steady beside other schedulers; B=-h says how to run less
make bench-programs     unmodified nginx, ffmpeg and fio, beside mq-deadline
make bench-habits       the ways in which real servers read, NFS and Samba too, beside mq-deadline
make bench-serve        steady-serve beside local players and nginx; drift
make bench-cluster      three nodes beside one; admission's time; 100 and 1,000 nodes
make bench-stacks       LVM, LUKS, RAID and overlayfs, beside mq-deadline
make bench-full         a full file system, a RAID 0 and a wrong profile, for two minutes each
make bench-scale        the cost of 10,000 streams, beside that of 1,000
make lint               style and static checks
make format             rewrite userspace sources in the project's style
make clean              remove the output directory

Output goes to build/, or to O=DIR. deb, demo, lint, the tests and the benchmarks
install the packages that they need, and cache Debian's kernels in $(CACHE).
endef

O ?= build
override O := $(abspath $(O))
KDIR ?= /lib/modules/$(shell uname -r)/build
prefix ?= /usr/local
CFLAGS ?= -O2 -g
CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/steady
export O

# Variables from the command line must not reach Kbuild, where O means something else.
MAKEOVERRIDES :=
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.PHONY: all module userspace install install-module install-userspace
.PHONY: deb demo test test-extra test-build fuzz test-debug test-rt test-arm64 test-deb
.PHONY: test-kernels bench bench-stacks bench-full lint format clean help

all: module userspace manual

module:
	+@scripts/kbuild $(KDIR) kernel modules

install: install-module install-userspace announce-install

# Kbuild would run depmod on a staging directory too, and leave its indexes in the package.
# It would also try to sign with a distribution's key, which headers packages do not hold.
install-module: module
	+@scripts/kbuild $(KDIR) kernel modules_install INSTALL_MOD_DIR=updates \
		$(if $(wildcard $(KDIR)/certs/*.pem),,CONFIG_MODULE_SIG_ALL=) \
		$(if $(DESTDIR),INSTALL_MOD_PATH=$(abspath $(DESTDIR)) DEPMOD=true)
	$(if $(DESTDIR),,depmod $(call release_of,$(KDIR)))

release_of = $$(cut -d '"' -f 2 $(1)/include/generated/utsrelease.h)

-include userspace/build.mk
include scripts/requirements.mk
include selftests/build.mk

deb:
	@scripts/setup build deb
	@dist/make-deb

demo:
	@scripts/setup build guest demo
	@selftests/demo/run

test:
	@scripts/setup build guest test
	@selftests/run $(T)

test-extra:
	@scripts/setup build guest test
	@selftests/run -s extra $(T)

test-build:
	@scripts/setup build guest test lint
	@selftests/run -s build $(T)

fuzz:
	@scripts/setup build guest test
	@selftests/run -s fuzz

test-debug:
	@scripts/setup build guest test ports
	@selftests/run -D $(T)

test-kernels:
	@scripts/setup build guest test ports
	@selftests/run -k newest kernel/playback kernel/recording kernel/devices tools/adapter
	@selftests/run -k 7.2 -k debian-13 kernel/devices
	@selftests/run -k arm64 -k arm64-16k tools/board

test-rt:
	@scripts/setup build guest test
	@selftests/run -k rt $(or $(T),kernel/)

test-arm64:
	@scripts/setup build guest ports
	@selftests/run -k arm64 -k arm64-16k \
		$(or $(T),kernel/playback kernel/recording kernel/power tools/board)

test-deb: deb
	@scripts/setup guest demo
	@selftests/deb/run

bench:
	@scripts/setup build guest test
	@selftests/bench/run $(B)

bench-stacks:
	@scripts/setup build guest test
	@selftests/bench/stacks $(B)

bench-full:
	@scripts/setup build guest test
	@selftests/bench/full $(B)

lint:
	@scripts/setup build guest test lint
	@scripts/lint

format:
	@scripts/lint format

clean:
	rm -rf $(O)

help:
	@:$(info $(HELP))
