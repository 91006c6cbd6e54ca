# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034,SC2154 # the trial reads the settings, and sets others
# The cases with real servers; see cases.sh. leave_CASE undoes what would keep the disk in use.
# Each of $count viewers plays at $kb_s for $length_ms.
. /selftests/habits/servers.sh

cover_rate() {
	cover $((kb_s * 11 / 10))kB/s "$@"
}

# Long enough that nothing reads ahead to the end.
film_size() {
	echo $((kb_s * (ramp_s + play_s + 12)))kB
}

play_by() {
	habit -b $((kb_s * 100)) -t "$length_ms" "$@"
}

# What a crowd on a server is compared with
choose_local() { count=12; }
prepare_local() { add_media "$count" "$(film_size)" && cover_rate; }
view_local() { play_by open "$MEDIA/$1.mkv"; }

choose_nfsd() { count=12; }

prepare_nfsd() {
	prepare_local
	start_nfsd "$MEDIA" "$count"
	for number in $(seq 0 $((count - 1))); do
		mount_nfs "/mnt/nfs$number" $((number + 1))
	done
	[ "$(find /proc/fs/nfsd/clients -name info | wc -l)" = "$count" ]
}

view_nfsd() { play_by open "/mnt/nfs$1/$1.mkv"; }
leave_nfsd() { stop_nfsd; }

choose_H6() { count=2 kb_s=2500 disk=7200 others='--scans 96'; }
prepare_H6() { prepare_nfsd; }
view_H6() { view_nfsd "$1"; }
leave_H6() { stop_nfsd; }

mount_for_each() {
	for number in $(seq 0 $((count - 1))); do
		mount_smb "/mnt/smb$number"
	done
}

choose_ksmbd() { count=12; }
prepare_ksmbd() { prepare_local && start_ksmbd "$MEDIA" && mount_for_each; }
view_ksmbd() { play_by open "/mnt/smb$1/$1.mkv"; }
leave_ksmbd() { stop_ksmbd; }

choose_smbd() { count=12; }

prepare_smbd() {
	add_media "$count" "$(film_size)"
	start_smbd "$MEDIA"
	mount_for_each
	cover_rate 'user = alice'
}

view_smbd() { view_ksmbd "$1"; }
leave_smbd() { stop_smbd; }

choose_minidlna() { count=12; }

# It lists only what begins like a film.
prepare_minidlna() {
	truncate -s $((kb_s * (ramp_s + play_s + 12) * 1000)) /root/clip.mkv
	add_media "$count" "$(film_size)" -s /root/clip.mkv
	start_minidlna "$MEDIA" "$count"
	cover_rate
}

view_minidlna() { play_by http "$(sed -n "s/^$1 //p" /tmp/titles)"; }
leave_minidlna() { stop_minidlna; }

# The guest's processor would not carry a crowd of ffmpegs, so a crowd only fetches the segments.
choose_nginx() { count=4; }

prepare_nginx() {
	if $is_crowd; then
		add_segments $(((ramp_s + play_s) / 2 + 3)) $((kb_s * 2))kB
	else
		layout -d "$MEDIA/" "$count" 4KiB
		for number in $(seq 0 $((count - 1))); do
			rm "$MEDIA/$number/0"
			cp /root/hls/* "$MEDIA/$number"
		done
	fi
	start_nginx "$MEDIA"
	cover_rate
}

# Turns ffmpeg's progress into a viewer's result. Its lead is one segment.
judge_ffmpeg() {
	read -r asked _ </proc/uptime
	while IFS='=' read -r key us; do
		[ "$key" = out_time_us ] || continue
		[ "$us" -gt 0 ] || continue
		read -r clock _ </proc/uptime
		echo "$clock ${us}e-6"
	done | awk -v asked="$asked" -v length_s="$play_s" '
		NR == 1 { first = $1; offset = $1 - $2 }
		NR > 1 && $1 - offset - played > behind { behind = $1 - offset - played }
		{ played = $2; last = $1 }
		END {
			if (played < length_s - 1)
				exit 1
			printf "{\"asked_ms\": %d, \"ended_ms\": %d, \"first_bytes_ms\": %d, ",
				1000 * asked, 1000 * last, 1000 * (first - asked)
			printf "\"behind_ms\": %d, \"stalled\": %s}\n", 1000 * behind,
				(behind > 2 ? "true" : "false")
		}'
}

view_nginx() {
	if $is_crowd; then
		habit -b $((kb_s * 2))kB -p 2000 -l 2000 -t "$length_ms" hls "8080/$1"
	else
		ffmpeg -nostdin -v error -progress - -stats_period 0.1 -re \
			-i "http://127.0.0.1:8080/$1/index.m3u8" -t "$play_s" -c copy -f null - | judge_ffmpeg
	fi
}

leave_nginx() { stop_nginx; }

# Not Jellyfin itself, which Debian does not have, but H2's reader in what a container is made of
choose_container() { count=12; }
prepare_container() { add_media "$count" "$(film_size)" && cover_rate 'cgroup = jellyfin.slice'; }

view_container() {
	contained "$MEDIA" habit -b $((kb_s * 2))kB -p 2000 -l 2000 -t "$length_ms" ranges "/media/$1.mkv"
}
