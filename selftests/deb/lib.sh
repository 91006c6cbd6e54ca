# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the stages share. They run in the guest, where $disk is the emulated disk's name.
. "$SELFTESTS/tools/lib.sh"

: "${disk:?}"
export MEDIA=/mnt/media OWN_UDEV_RULE=/etc/udev/rules.d/60-scheduler.rules

# The service that the checks below look at.
unit=steadyd

export DEBIAN_FRONTEND=noninteractive
export CCACHE_DIR=/var/cache/ccache

apt_get() {
	apt-get -y -o DPkg::Path="/usr/lib/ccache:$PATH" -o APT::Sandbox::User=root "$@"
}

schedulers() {
	for queue in /sys/block/*/queue; do
		echo "$queue $(sed 's/.*\[\(.*\)\].*/\1/' "$queue/scheduler") $(cat "$queue/nr_requests")"
	done 2>/dev/null
}

# The files of the system, but for the records that it keeps of any package or boot.
system_files() {
	find / -xdev \( -path /var/log -o -path /var/cache -o -path /var/lib/apt -o -path /var/tmp -o \
		-path /tmp -o -path /root -o -path /home -o -path /mnt -o -path /selftests \) -prune \
		-o -print | sort
}

is_ready() {
	[ "$(scheduler "$1")" = steady ] && is_profiled "$1"
}

# The disk is in memory, so it is blank in each boot.
make_media_volume() {
	must emudisk set "$disk" timing=0
	must mkvolume xfs "/dev/$disk" $MEDIA
	must emudisk set "$disk" timing=1
	udevadm settle
}

# journal_has PATTERN
journal_has() {
	journalctl -q -b -u "$unit" -o cat | grep -E "$1"
}

check_daemon() {
	check_equal "$1" "active 0" \
		"$(systemctl is-active "$unit") $(systemctl show -P NRestarts "$unit")"
}

check_sandbox() {
	check_equal "its sandbox has refused it nothing" "" \
		"$(journal_has 'not permitted|Permission denied|Read-only')"
}

# The daemon's journal says more than a failed check does.
finish_stage() {
	[ "${tap_failures:?}" = 0 ] || note "$(journalctl -q -b -u "$unit" -u steadyd -n 60)"
	finish
}
