# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the stages share. They run in the guest, where $disk is the emulated disk's name.
. "$SELFTESTS/tools/lib.sh"

: "${disk:?}"
export MEDIA=/mnt/media OWN_UDEV_RULE=/etc/udev/rules.d/60-scheduler.rules
export URL=http://127.0.0.1:8080 OVERRIDE=/etc/systemd/system/steady-serve.service.d/override.conf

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

# configure_server LINE...: what `systemctl edit steady-serve` would leave.
configure_server() {
	printf '%s\n' '[Service]' "$@" | install -D -m 644 /dev/stdin "$OVERRIDE" && systemctl daemon-reload
}

# Has the server publish a film on the emulated disk, in this boot and the next.
start_server() {
	make_media_volume
	must cp film.mkv $MEDIA
	must configure_server "Environment=ROOT=$MEDIA"
	must systemctl -q enable --now steady-serve
}

serves_film() {
	curl -sf -g -r 0-999999 -o /tmp/served "$URL/film.mkv" && cmp -n 1000000 film.mkv /tmp/served
}

# It stays for some seconds after its request.
server_has_stream() {
	steadyctl --streams -nb -o disk,state,user | grep -q "^$disk  *running  *steady-serve"
}

reserves_film() {
	serves_film && server_has_stream
}

pid_of() {
	systemctl show -P MainPID "$1"
}

check_unit_is() {
	[ "$(systemctl is-active steady-check)" = "$1" ]
}

# check_told WHAT CAUSE PATTERN: the units, steadyctl, the log and a metric all give one line.
check_told() {
	check "$1 fails steady-check" await 120 check_unit_is failed
	await 120 sh -c "systemctl show -P StatusText steadyd | grep -qE '$3'"
	told=$(steadyctl check)
	check_match "steadyctl check says why" "^4 $disk is enabled, but guarantees nothing: .*$3" "$? $told"
	check_equal "so does the daemon's status" "0 of 1 enabled disks ready; $told" \
		"$(systemctl show -P StatusText steadyd)"
	check_equal "and steadyctl status" "steadyctl: warning: $told" "$(steadyctl 2>&1 >/dev/null)"
	journalctl --sync
	check_equal "and the journal, as an error" "$told" \
		"$(journalctl -q -b -p err -o cat -n 1 STEADY_EVENT=failure "STEADY_DISK=$disk")"
	check_match "and a metric" "^steady_enabled_disk_fault.disk=.$disk.,.*cause=.$2.,text=.*$3" \
		"$(steadyctl metrics --disks)"
}

# Runs the command that steadyctl offers.
run_fix() {
	steadyctl check --json | jq -r '.disks[].fix' | PATH=/usr/lib/ccache:$PATH sh -e
}

check_recovered() {
	check "$1" await 120 is_ready "$disk"
	check "and steady-check has not failed" await 120 check_unit_is inactive
	check "as the daemon's status says" await 120 \
		sh -c 'systemctl show -P StatusText steadyd | grep -x "1 of 1 enabled disks ready"'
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
	[ "${tap_failures:?}" = 0 ] || note "$(journalctl -q -b -u "$unit" -u steadyd -u steady-check -u steady-serve -n 60)"
	finish
}
