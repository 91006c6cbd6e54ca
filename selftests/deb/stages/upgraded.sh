# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

note "from $(cat release.before) to $(uname -r)"
check "the kernel is a later one" dpkg --compare-versions "$(uname -r)" gt "$(cat release.before)"
check_recovered "the disk is enabled again"
check "with its stored profile" await 5 journal_has "$disk.*stored"
check_equal "the boot has raised no alarm" "" "$(journalctl -q -b -p warning -u steadyd -u steady-check)"
check_equal "the server has started" active "$(systemctl is-active steady-serve)"

make_media_volume
must emudisk set "$disk" timing=0
must layout $MEDIA/copy 8 256MiB
must layout $MEDIA/library 64 8MiB
must layout $MEDIA/play 40 40MB
must cp film.mkv $MEDIA
sync
echo 3 >/proc/sys/vm/drop_caches
must emudisk set "$disk" timing=1

curl -sf -o played $URL/film.mkv &
check "it reserves for a playback" await 20 server_has_stream
(cd $MEDIA && load --copies 2 --writers 1 --scans 8 --ramp 4 --hold 12 --players 40 --reserve "$disk") >load.json
wait
check_equal "40 more streams play beside the busy load without a stall" "40 0" \
	"$(jq -r '"\(.admitted) \(.stalled)"' load.json)"
check "the playback's bytes are the film's" cmp film.mkv played
check_equal "no stream has missed" 0 "$(iosched "$disk" misses)"
check_daemon "the daemon has never failed"
check_sandbox
finish_stage
