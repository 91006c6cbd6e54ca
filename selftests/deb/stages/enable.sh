# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

check_daemon "the daemon starts at boot"
check_equal "a boot changes no scheduler" "$(cat schedulers.before)" "$(schedulers)"
check_equal "and does not load the module" "" "$(grep steady /proc/modules)"

# Many systems have such a rule. It must not take the disk back, and removal must honour it.
echo 'ACTION=="add", KERNEL=="e[a-z]", ATTR{queue/scheduler}="kyber"' >"$OWN_UDEV_RULE"
must udevadm control --reload
must udevadm trigger --settle --action=add "/dev/$disk"
must test "$(scheduler "$disk")" = kyber

make_media_volume
check "enable takes the mount point" steadyctl enable $MEDIA
check "the disk is ready" is_ready "$disk"
check "check agrees" steadyctl check $MEDIA

cat >/etc/steady/rules.d/films.conf <<EOF
[films]
path = $MEDIA/films/play*
rate = auto

[live]
path = $MEDIA/live/*
rate = 1GB/s
on-refusal = fail
EOF
check "the daemon reloads" systemctl reload steadyd
check_daemon "and runs on"
finish_stage
