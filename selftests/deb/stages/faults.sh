# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

has_restarted() {
	[ "$(systemctl show -P NRestarts steady-serve)" -ge "$1" ]
}

must await 30 is_ready "$disk"

# Loopback's IPv6 address stands for one that DHCP is slow to give.
URL='http://[::1]:8080'
echo 1 >/proc/sys/net/ipv6/conf/lo/disable_ipv6
must configure_server "Environment=ROOT=$MEDIA 'OPTIONS=--listen [::1]:8080'" "ReadWritePaths=$MEDIA"
must systemctl start --no-block steady-serve
check "the server goes on trying an address that is not there" await 60 has_restarted 6
echo 0 >/proc/sys/net/ipv6/conf/lo/disable_ipv6
check "and starts when it is" await 20 systemctl -q is-active steady-serve

server=$(pid_of steady-serve)
make_media_volume
must cp film.mkv $MEDIA
check "it serves a root that is mounted later" serves_film
check "with a stream" server_has_stream
check_equal "and without a restart" "$server" "$(pid_of steady-serve)"

must systemctl stop steady-serve
must umount $MEDIA
must configure_server "Environment=ROOT=$MEDIA/films 'OPTIONS=--listen [::1]:8080'"
must systemctl start --no-block steady-serve
sleep 30
must mount "/dev/$disk" $MEDIA
must install -D -m 644 -t $MEDIA/films film.mkv
check "it waits for a root that lies inside such a mount" await 20 serves_film
must systemctl stop steady-serve

cp "$OWN_UDEV_RULE" rule.before
sed -i 's/"add"/"add|change"/' "$OWN_UDEV_RULE"
must udevadm control --reload
must udevadm trigger --settle --action=change "/dev/$disk"
check_told "a udev rule that takes the disk" scheduler "scheduler kyber.*$OWN_UDEV_RULE"
cp rule.before "$OWN_UDEV_RULE"
must udevadm control --reload
check "the fix runs" run_fix
check_recovered "and the disk is back"

# Secure Boot does the same, and no firmware has enrolled DKMS's key here.
must steadyctl disable --force --temporary "/dev/$disk"
must await 10 rmmod steady_iosched
check "a disk that is disabled on purpose fails nothing" steadyctl check
echo 1 >/sys/module/module/parameters/sig_enforce
must umount $MEDIA
must emudisk remove "$disk"
must emudisk add "$disk" 7200 serial=ARCHIVE-1
check_told "a rejected signature" module-rejected 'Secure Boot.*mokutil'
check_daemon "the daemon has run on"
check_sandbox
finish_stage
