# SPDX-License-Identifier: GPL-2.0
# Manual pages, and the files that tie steady into a system. Included by userspace/build.mk.

datadir		?= $(prefix)/share
mandir		?= $(datadir)/man
completiondir	?= $(datadir)/bash-completion/completions
udevdir		?= $(prefix)/lib/udev
sysusersdir	?= $(prefix)/lib/sysusers.d
dkmsdir		?= /usr/src/steady-$(STEADY_VERSION)

# An install under any other prefix changes nothing outside it.
system_prefix	= $(filter /usr /usr/local,$(prefix:/=))
sysconfdir	?= $(if $(system_prefix),,$(prefix))/etc

MANUAL := $(patsubst dist/%.scd,$(O)/%,$(wildcard dist/man/*.scd))

$(O)/man/%: dist/man/%.scd
	@mkdir -p $(@D)
	scdoc <$< >$@

.PHONY: manual install-manual install-system install-dkms announce-install
manual: $(MANUAL)

install-userspace: install-manual install-system

install-manual: manual
	dist/install-manual "$(DESTDIR)$(mandir)" $(MANUAL)

# An administrator's rules are never overwritten.
install-system:
	install -D -m 644 dist/steadyctl.bash "$(DESTDIR)$(completiondir)/steadyctl"
	install -D -m 644 -t "$(DESTDIR)$(udevdir)/rules.d" dist/60-steady.rules
	install -D -m 644 dist/steady.sysusers "$(DESTDIR)$(sysusersdir)/steady.conf"
	install -d "$(DESTDIR)$(sysconfdir)/steady/rules.d"
	$(foreach rules,$(wildcard dist/rules.conf),[ -e "$(DESTDIR)$(sysconfdir)/steady/rules.conf" ] || \
		install -D -m 644 -t "$(DESTDIR)$(sysconfdir)/steady" $(rules))

# What a package's scripts would do. Programs work without it, but for finding the library.
announce-install: install-userspace
ifneq ($(if $(DESTDIR),,$(system_prefix)),)
	-ldconfig
	-systemd-sysusers steady.conf $(notdir $(wildcard $(sysusersdir)/steady-serve.conf))
	-udevadm control --reload
	-systemctl daemon-reload
endif

# The module's source. The package adds dkms.conf.
install-dkms:
	install -d "$(DESTDIR)$(dkmsdir)"
	cp -R --no-preserve=ownership kernel uapi "$(DESTDIR)$(dkmsdir)"
