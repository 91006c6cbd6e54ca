# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

check_equal "the guest has no network device" lo "$(ls /sys/class/net)"
check_equal "and nothing of steady" "" "$(system_files | grep steady)"
system_files >files.before
schedulers >schedulers.before

ccache --zero-stats >/dev/null
started=$(now)
check "the packages install" apt_get install ./packages/*.deb
note "that took $(($(now) - started)) s" "$(ccache --show-stats | grep -m 2 -E 'Hits|Misses')"
check_match "DKMS has built the module" "^steady/.*, $(uname -r | tr + .), .*: installed" \
	"$(dkms status 2>/dev/null)"
[ "$tap_failures" = 0 ] || note "$(cat /var/lib/dkms/steady/*/build/make.log)"
check_daemon "the daemon runs"
check_equal "the server does not" "disabled inactive" \
	"$(systemctl is-enabled steady-serve) $(systemctl is-active steady-serve)"
check_equal "no scheduler has changed" "$(cat schedulers.before)" "$(schedulers)"

check "the module loads" modprobe steady-iosched
udevadm settle
check_equal "its device is the group's" "root steady 660" "$(stat -c '%U %G %a' /dev/steady)"
check_equal "still no scheduler has changed" "$(cat schedulers.before)" "$(schedulers)"

check "man finds a command, a call and the rules" \
	man -w steadyctl-top steady_reserve steady_free_schedule steady-rules
check "the changelog is there" test -s /usr/share/doc/steady-tools/CHANGELOG.md
check_match "the rules are a conffile" '^ /etc/steady/rules.conf ' \
	"$(dpkg-query -W -f '${Conffiles}' steady-tools)"
# On Debian 13, only the kernel's headers bring a compiler, and it is not called cc.
cc=$(find /usr/bin -name 'x86_64-linux-gnu-gcc-[0-9]*')
# shellcheck disable=SC2046 # a list
check "the manual's first program builds" "$cc" -o /usr/local/bin/play 1.c $(pkg-config --cflags --libs libsteady)

check_equal "systemd finds no fault in the units" "" \
	"$(systemd-analyze verify steadyd.service steady-check.service steady-serve.service 2>&1)"
exposure=$(systemd-analyze security steadyd.service | sed -n 's/.*level for .*: \([0-9.]*\).*/\1/p')
note "exposure: $exposure"
check_range "it is hardened" 0 5 "$exposure"
finish_stage
