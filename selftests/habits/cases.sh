# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034,SC2154 # the trial reads the settings, and sets $contender
# The habits of real programs, as cases of a trial.
#
# choose_CASE sets the disk, the viewers and the other work. prepare_CASE makes the files and the
# rule. view_CASE NUMBER plays $MEDIA/NUMBER.mkv, or whatever else has that number, and prints JSON.

# add_media COUNT SIZE [OPTION-OF-LAYOUT...]
add_media() {
	films=$1 size=$2
	shift 2
	layout "$@" "$MEDIA/" "$films" "$size"
	for number in $(seq 0 $((films - 1))); do
		mv "$MEDIA/$number" "$MEDIA/$number.mkv"
	done
}

# add_segments COUNT SIZE: for each viewer. Each segment lies far from the one before.
add_segments() {
	layout "$MEDIA/part" $((count * $1)) "$2"
	seq 0 $((count - 1)) | (cd "$MEDIA" && xargs mkdir)
	for part in $(seq 0 $((count * $1 - 1))); do
		mv "$MEDIA/part$part" "$MEDIA/$((part / $1))/$((part % $1)).ts"
	done
}

# cover RATE [LINE...]
cover() {
	covered_at=$1
	shift
	rule '[films]' "path = $MEDIA" "rate = $covered_at" "$@"
}

# mpv
choose_H1() { count=12; }
prepare_H1() { add_media "$count" 40MB && cover 1.1MB/s; }
view_H1() { habit open "$MEDIA/$1.mkv"; }

# Jellyfin, or nginx with ranges
choose_H2() { count=12; }
prepare_H2() { prepare_H1; }
view_H2() { habit -b 2MB -p 2000 -l 2000 ranges "$MEDIA/$1.mkv"; }

# HLS
choose_H3() { count=12; }
prepare_H3() { add_segments 16 2MB && cover 1.1MB/s; }
view_H3() { habit -b 2MB -p 2000 -l 2000 segments "$MEDIA/$1"; }

# Play at 1.5 times the speed, or a wrong guess
choose_H4() { count=4; }
prepare_H4() { add_media "$count" 120MB && cover 2.2MB/s; }
view_H4() { habit -b 300kB open "$MEDIA/$1.mkv"; }

# Ardour
choose_H5() { count=24; }
prepare_H5() { add_media "$count" 8MB; }
view_H5() { ionice -c 1 -n 4 habit -b 256KiB -p 1365 open "$MEDIA/$1.mkv"; }

# MPEG-TS with a long scene at three times its mean
choose_H8() { count=1 disk=7200 others='--scans 96' play_s=40; }

prepare_H8() {
	layout -s /root/scene.ts "$MEDIA/" 1 "$(stat -c %s /root/scene.ts)"
	mv "$MEDIA/0" "$MEDIA/0.ts"
	ln -s /usr/bin/steady-probe /usr/local/bin
}

view_H8() {
	set -- habit -B /root/scene.ts.pieces -t "${play_s}000" open "$MEDIA/0.ts"
	[ "$contender" != steady ] || set -- steadyctl run --rate auto -- "$@"
	"$@" 2>>/tmp/log
}

# One viewer, who comes when 16 thumbnailers are at work. Half of those read on, and half skip.
choose_H9() { count=1 disk=7200 others=''; }

prepare_H9() {
	layout "$MEDIA/" 1 320MB
	mv "$MEDIA/0" "$MEDIA/0.mkv"
	layout -f 5 "$MEDIA/other" 16 64MB
	for film in "$MEDIA"/other*; do
		mv "$film" "$film.mkv"
	done
	cover 88Mbit/s "$@"
}

view_H9() {
	for film in $(seq 0 15); do
		habit -b 64KiB -p 700 -s $((film % 2))MiB -t 26000 open "$MEDIA/other$film.mkv" \
			>/dev/null &
		sleep 0.25
	done
	habit -b 1MB open "$MEDIA/0.mkv"
	wait
}

choose_H9_fail() { choose_H9; }
prepare_H9_fail() { prepare_H9 'on-refusal = fail'; }
view_H9_fail() { view_H9; }
