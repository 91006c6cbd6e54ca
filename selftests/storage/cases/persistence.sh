# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# enable takes all disks or none and lasts, and steadyd follows disks and stacks as they change.
# shellcheck disable=SC2317 # functions are called by name

records=/var/lib/steady/enabled

recorded() {
	cat $records/*.json 2>/dev/null | sed -n 's/.*EMU-\([a-z]*\).*/\1/p' | xargs
}

is_ready() {
	[ "$(scheduler "$1")" = steady ] && is_profiled "$1"
}

is_idle() {
	sleep 0.25
	[ "$(pidof steadyd)" = "$daemon" ]
}

start_daemon() {
	steadyd 2>>/tmp/log &
	daemon=$!
	must await 5 is_idle
}

stop_daemon() {
	kill "$daemon"
	wait "$daemon"
}

# refusal FILE
refusal() {
	must await 5 is_idle
	plays "$1" 2>&1 | head -n 1
}

add_disks 32M ea eb ec ed ee
store_profiles ea eb ec ed ee
echo none >/sys/block/eb/queue/scheduler
add_volume "$(mkstack lvm vg /dev/ea /dev/eb -L 40M 2>/dev/null)" /mnt/a

check_exit "a directory is not taken for its mount" 2 'mounted at /mnt/a$' \
	steadyctl enable /mnt/a/lost+found
mv /dev/eb /dev/elsewhere
check_exit "a failure on the second disk" 1 'ea is back on mq-deadline' steadyctl enable /mnt/a
check_equal "takes both back" "mq-deadline none []" "$(schedulers ea eb) [$(recorded)]"
mv /dev/elsewhere /dev/eb
blocker=$records/$(basename /var/lib/steady/*-eb_*)
mkdir -p "$blocker"
check_exit "so does a record that cannot be written" 1 'cannot write' steadyctl enable /mnt/a
check_equal "with the other record" "mq-deadline none []" "$(schedulers ea eb) [$(recorded)]"
rmdir "$blocker"

must steadyctl enable --temporary /mnt/a 2>/dev/null
check_equal "--temporary keeps no record" "steady steady []" "$(schedulers ea eb) [$(recorded)]"
must steadyctl enable --cycle 2s --memory 64MB /dev/vg/data ec 2>/dev/null
must steadyctl enable --share 25 --policy conservative --memory 32MB ea 2>/dev/null
check_equal "enable keeps one for each disk" "ea eb ec" "$(recorded)"
check_equal "that agree on memory" 3 "$(cat $records/* | grep -c '"memory_limit_bytes": 32000000')"
must emudisk add nameless solid-state capacity=64M serial=
check_exit "a disk without an identity gets a warning" 0 'only until the next boot' \
	steadyctl enable nameless
must emudisk remove nameless

# This is what a reboot comes to.
must steadyctl disable --all --temporary 2>/dev/null
check_equal "disable --temporary restores, and keeps the records" "mq-deadline none ea eb ec" \
	"$(schedulers ea eb) $(recorded)"
must rmmod steady_iosched
rm -r /run/steady
record=$(echo $records/*-ea_*)
printf '\357\273\277%s' "$(sed 's/$/\r/' "$record")" >"$record"
echo '{ "format": "steady-enabled", "version": 2 }' >"$(echo $records/*-ec_*)"
start_daemon
check "at boot the daemon makes a stack ready" await 5 plays /mnt/a/film
check_equal "with the settings of a record that Windows has saved" "0 2000 25 conservative 32000000" \
	"$(cd /sys/block/ea/queue/iosched &&
		cat adaptive cycle_ms best_effort_percent policy memory_limit_bytes | xargs)"
check_match "a record of a later release is reported and not applied" '^mq-deadline.*has version 2' \
	"$(scheduler ec) $(grep ignoring /tmp/log)"
check_exit "and kept when it is replaced" 0 'kept the damaged record' steadyctl enable ec ed

must emudisk remove ed
add_disks 32M other
must emudisk add ed solid-state timing=0 capacity=32M serial=STRANGER
must emudisk add renamed solid-state timing=0 capacity=32M serial=EMU-ed
check "a disk that is plugged in is known under any name" await 5 is_ready renamed
check_equal "and another under its old name is not" mq-deadline "$(scheduler ed)"
must steadyctl disable --temporary renamed 2>/dev/null
stop_daemon
start_daemon
check_equal "a restart undoes no one's choice" mq-deadline "$(scheduler renamed)"

mkfifo /tmp/pipe
steadyctl cat --rate 1MB/s /mnt/a/film 1<>/tmp/pipe 2>/dev/null &
player=$!
must await 5 has_streams ea 1
lvm >/dev/null 2>&1 <<EOF
lvextend -L +8M vg/data
vgextend vg /dev/ec /dev/ee
EOF
check_equal "lvextend is followed" "98304 []" "$(blockdev --getsz /dev/vg/data) [$(refusal /mnt/a/film)]"
check "and costs no stream" has_streams ea 1
check_exit "disable leaves all disks while one has a stream" 3 'ea has 1 running' \
	steadyctl disable ec /mnt/a
kill $player
must modprobe dm-mirror
must lvm pvmove -qq -i 0 /dev/ea /dev/ee 2>/dev/null
check_match "so is pvmove, to a disk without steady" 'does not use the steady' "$(refusal /mnt/a/film)"
must steadyctl enable /mnt/a 2>/dev/null
must steadyctl disable ea 2>/dev/null
check_equal "and the disk that it left is not needed" "" "$(refusal /mnt/a/film)"

md=$(mkstack raid1 pair /dev/ea /dev/renamed --size 8M 2>/dev/null)
add_volume "$md" /mnt/b
must steadyctl enable /mnt/b 2>/dev/null
must mdadm -q "$md" --add /dev/other
check_equal "a spare is not needed" "" "$(refusal /mnt/b/film)"
must mdadm -q "$md" --fail /dev/ea
check_match "until it takes over, of which md sends no uevent" 'does not use the steady' \
	"$(refusal /mnt/b/film)"

table=$(dmsetup table vg-data)
echo "0 98304 error" | dmsetup load vg-data
must dmsetup resume --nolockfs vg-data
check_match "a device that can no longer carry streams loses its stack" 'has not been told' \
	"$(refusal /mnt/a/film)"
echo "$table" | dmsetup load vg-data
must dmsetup resume --nolockfs vg-data

must steadyctl disable /mnt/a 2>/dev/null
check_equal "disable of a mount point restores its disks, and forgets them" \
	"none mq-deadline ea ec ed" "$(schedulers eb ee) $(recorded)"
must steadyctl disable --force --all 2>/dev/null
check_equal "--all leaves nothing" "[] [] []" \
	"[$(grep -l '\[steady' /sys/block/*/queue/scheduler)] [$(recorded)] [$(find /run/steady -name '*.stack')]"
stop_daemon
