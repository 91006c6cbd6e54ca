# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the tests of servers share.
. "$SELFTESTS/follow/lib.sh"
. "$SELFTESTS/habits/servers.sh"

MEDIA=/mnt/volume/media

# streams_during COMMAND...: prints the name of the file of each stream that there was while the
# command ran, with "early" if it ended over a second before the command did.
streams_during() {
	witness >/tmp/streams &
	witness=$!
	"$@" >/dev/null || echo "the viewer failed"
	kill $witness
	read -r clock _ </proc/uptime
	wait $witness
	jq -r --argjson clock "$clock" \
		'select(.stream) | "\(.inode) \(if .ended_ms / 1000 + 1 < $clock then "early" else "" end)"' \
		/tmp/streams | while read -r inode early; do
		echo "$(basename "$(find $MEDIA -inum "$inode")") $early"
	done | sort | xargs
}

# check_viewers NAME EXPECTED COMMAND...: and the streams end afterwards.
check_viewers() {
	viewers_name=$1 viewers_expected=$2
	shift 2
	check_equal "$viewers_name" "$viewers_expected" "$(streams_during "$@")"
	must await 30 has_none
}

# view FILE [OPTION...]: for 12 s at 1 MB/s.
view() {
	viewed=$1
	shift
	habit -t 12000 "$@" open "$viewed"
}
