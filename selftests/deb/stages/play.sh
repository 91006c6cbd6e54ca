# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

# play DIRECTORY OPTION...: players beside the busy load. Prints the load's JSON.
play() (
	cd "$1" && shift &&
		load --copies 2 --writers 1 --scans 8 --ramp 4 --hold 12 "$@" "$disk"
	rm -f bulk*
)

# lay_out DIRECTORY PLAYERS SIZE [OPTION...]
lay_out() {
	directory=$1 players=$2 size=$3
	shift 3
	must mkdir "$directory"
	must layout "$@" "$directory/play" "$players" "$size"
	must ln -t "$directory" $MEDIA/copy* $MEDIA/library*
}

# play_as GROUP: the manual's first program, for a user who has only that group.
play_as() {
	{ setpriv --reuid nobody --regid "$1" --clear-groups play $MEDIA/film.mkv >/tmp/played; } 2>&1
}

tied_rates() {
	steadyctl --json | jq '.streams[] | select(.tied) | .rate_bytes_per_second'
}

check "after a reboot the disk is ready, under another name" await 30 is_ready "$disk"
check "with its stored profile" await 5 journal_has "$disk.*stored"
check_equal "the boot has raised no alarm" "" "$(journalctl -q -b -p warning -u steadyd -u steady-check)"
udevadm settle
check_equal "the device is the group's" "root steady 660" "$(stat -c '%U %G %a' /dev/steady)"

make_media_volume
must emudisk set "$disk" timing=0
must layout $MEDIA/copy 8 256MiB
must layout $MEDIA/library 64 8MiB
lay_out $MEDIA/reserved 40 40MB
lay_out $MEDIA/films 8 "$(stat -c %s film.mkv)" -s film.mkv
must mkdir $MEDIA/live
must cp film.mkv $MEDIA
must cp film.mkv $MEDIA/live
sync
echo 3 >/proc/sys/vm/drop_caches
must emudisk set "$disk" timing=1

play $MEDIA/reserved --players 40 --reserve >reserved.json
note "$(jq -c '{admitted, stalled, longest_read_ms, others_mb_s}' reserved.json)"
check_equal "40 streams play beside the busy load without a stall" "40 0" \
	"$(jq -r '"\(.admitted) \(.stalled)"' reserved.json)"
check_range "while that load gets on" 1 250 "$(jq .others_mb_s reserved.json)"

play $MEDIA/films --players 8 --rates 500000 --hold 16 >ruled.json &
check "a rule gives unmodified players streams" await 15 has_streams "$disk" 8
check_range "at the film's own 500 kB/s, or a margin more" 500000 1000000 "$(tied_rates | sort -u)"
before=$(steadyctl -snb -o id)
check "the daemon restarts" systemctl restart steadyd
check_equal "and drops none of them" "$before" "$(steadyctl -snb -o id)"
wait
check_equal "they play without a stall" 0 "$(jq .stalled ruled.json)"
check "their streams end with them" await 5 has_streams "$disk" 0

check_fails "a rule can fail an open" 'not permitted|busy' head -c 1 $MEDIA/live/film.mkv
check "the journal tells of the refusal" await 5 journal_has 'refus.*head|head.*refus'

check_equal "the manual's first program has its guarantee in the group" "" "$(play_as steady)"
check "and plays the film" cmp film.mkv /tmp/played
check_equal "outside the group it has none" "no guarantee: Permission denied" "$(play_as nogroup)"

must umount $MEDIA
serial=$(cat "/sys/block/$disk/device/serial")
must emudisk remove "$disk"
must emudisk add ex 7200 serial="$serial"
add_quick_disk ey serial=ANOTHER
check "the disk is ready when it is plugged in again" await 30 is_ready ex
udevadm settle
check_equal "another is left alone" kyber "$(scheduler ey)"

must dmsetup create media --table '0 2097152 linear /dev/ex 2048'
must mkvolume xfs /dev/mapper/media $MEDIA
must cp film.mkv $MEDIA
check "a device stacked on it carries streams" \
	await 10 sh -c "steadyctl cat --rate 50MB/s $MEDIA/film.mkv >/dev/null"

must select_steady ey
check "the daemon measures a disk that is given steady by hand" await 60 is_ready ey

sleep 60
check_daemon "the daemon has outlived its watchdog's time"
check_sandbox
finish_stage
