#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# When an enabled disk loses its guarantee, steadyctl, the metrics, the log and systemd hear why.
# test: usually=6.12 memory=512
# shellcheck disable=SC2317 # functions are called by name
. "$SELFTESTS/storage/lib.sh"

modules=/lib/modules/$(uname -r)

metric() {
	steadyctl metrics --disks | grep "^steady_enabled_disk_$1{disk=\"ea\""
}

status_is() {
	grep STATUS= /tmp/notified | tail -n 1 | grep -qE "STATUS=$1"
}

unit_ended_with() {
	[ "$(cat /tmp/unit)" = "start unit $1" ]
}

# check_told WHAT CAUSE PATTERN
check_told() {
	check "$1 is in the daemon's status" await 5 status_is "0 of 1 .*ea is enabled, but .*$3"
	check "it fails the unit" await 5 unit_ended_with 4
	told=$(as_nobody steadyctl check)
	check_match "check tells any user" "^4 ea is enabled, but guarantees nothing: .*$3" "$? $told"
	told=$(steadyctl check)
	check_equal "so does status" "steadyctl: warning: $told" "$(steadyctl 2>&1 >/dev/null)"
	check_equal "the log has it once" 1 "$(grep -cF "$told" /tmp/log)"
	check_match "the metrics have it" " 0 .*cause=\"$2\",text=\".*$3.* 1$" \
		"$(metric ready) $(metric fault)"
}

check_recovered() {
	check "$1" await 5 status_is '1 of 1 enabled disks ready$'
	check "and the unit passes" await 5 unit_ended_with 0
	check_match "and the metrics agree" '} 1 $' "$(metric ready) $(metric fault)"
}

run_fix() {
	steadyctl check --json | jq -r '.disks[].fix' | sh -e 2>/dev/null
}

# The disk is attached again, to a kernel that does not have the module loaded.
start_over() {
	must emudisk remove ea
	[ ! -d /sys/module/steady_iosched ] || must await 5 rmmod steady_iosched 2>/dev/null
	add_disks 32M ea
}

check_equal "with no enabled disk, nothing has failed" "no disk is enabled 0" "$(steadyctl check) $?"
add_disks 32M ea eb
store_profiles ea eb
must steadyctl enable ea 2>/dev/null

# These stand in for systemd, which would take the notifications and run the unit's command.
must syslogd -O /tmp/notified
must await 5 test -S /dev/log
cat >/usr/local/bin/systemctl <<'END'
#!/bin/sh
steadyctl check >/dev/null
echo "$2 $4 $?" >/tmp/unit
END
chmod +x /usr/local/bin/systemctl
NOTIFY_SOCKET=/dev/log STEADY_CHECK_UNIT=unit steadyd 2>/tmp/log &
check_recovered "the daemon's status counts a disk that is ready"

mkdir -p /etc/udev/rules.d
echo '# ATTR{queue/scheduler}="none"' >/etc/udev/rules.d/10-comment.rules
echo 'ATTR{queue/scheduler}=="none", TAG+="x"' >/etc/udev/rules.d/20-match.rules
echo 'KERNEL=="e?", ATTR{queue/scheduler}="none"' >/etc/udev/rules.d/60-all.rules
echo none >/sys/block/ea/queue/scheduler
check_told "another scheduler" scheduler 'scheduler none.*60-all.rules.*steadyctl enable'
run_fix
check_recovered "its fix works"
check_match "and the log says so" 'ea gives its guarantee again' "$(cat /tmp/log)"

echo 0 >/sys/block/ea/queue/iosched/admission
check_told "admission that is off" admission 'admission is off'
run_fix
check_recovered "its fix works"

must steadyctl disable --temporary ea 2>/dev/null
check "a disk that was disabled for this boot is shown" await 5 status_is '0 of 1 .*until the next boot'
check "but has not failed" steadyctl check
must emudisk remove ea
check "so is one that is unplugged" await 5 status_is '0 of 1 .*EMU-ea.*not attached'
check "which has not failed either" steadyctl check
add_disks 32M ea
check_recovered "it is ready when it comes back"

mv "$modules/modules.dep" /tmp
grep -v steady /tmp/modules.dep >"$modules/modules.dep"
start_over
check_told "a module that was not built" module-missing 'not installed for Linux.*dkms autoinstall'
check_exit "enable says the same" 4 'not installed for Linux' steadyctl enable ea
mv /tmp/modules.dep "$modules"
kill -HUP $!
check_recovered "a reload finds a module that has been built since"

must steadyctl enable --temporary eb 2>/dev/null
echo none >/sys/block/eb/queue/scheduler
check "a disk without a record is watched too" await 5 status_is '1 of 2 .*eb uses the scheduler none'
must steadyctl disable eb 2>/dev/null
check_recovered "until it is disabled"

echo garbage >/var/lib/steady/enabled/damaged.json
check "a damaged record is reported" await 5 status_is '1 of 2 .*damaged.json.*cannot be used'
check "and fails the unit" await 5 unit_ended_with 4
rm /var/lib/steady/enabled/damaged.json

# This cannot be undone.
echo 1 >/sys/module/module/parameters/sig_enforce
start_over
check_told "a rejected signature" module-rejected 'Secure Boot.*mokutil'
finish
