#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# The rates that steady-probe finds in real containers, against their true peaks.
. "$SELFTESTS/tools/lib.sh"

must cp "$O/libexec/steady/steady-probe" "$O/selftests/rate/estimate" "$TMPDIR"
must cd "$TMPDIR"
chmod 755 .

probe() {
	if [ "$(id -u)" = 0 ]; then
		setpriv --reuid 65534 --regid 65534 --clear-groups ./steady-probe
	else
		./steady-probe
	fi <"$1"
}

convert() {
	must ffmpeg -nostdin -v error "$@"
}

# The bytes per second of the busiest 4 s, by all of ffprobe's packets, with the container's share.
true_peak() {
	ffprobe -v quiet -show_entries packet=dts_time,size -of csv=p=0 "$1" |
		awk -F , -v size="$(stat -c %s "$1")" '
			$2 > 0 {
				if ($1 != "N/A") slot = int($1 * 4)
				bytes[slot] += $2
				all += $2
			}
			END {
				for (slot in bytes) starts[slot]
				for (slot in starts) {
					sum = 0
					for (i = 0; i < 16; i++) sum += bytes[slot + i]
					if (sum > peak) peak = sum
				}
				print int(peak / 4 * size / all)
			}'
}

# check_rate FILE PEAK [guess]: the first answer is not far off, and the last covers the peak.
check_rate() {
	answers=$(./estimate "$1")
	check_equal "$1 is ${3:-known} in the end, and its peak is covered" "${3:-known} near covered" \
		"$(echo "$answers" | awk -v peak="$2" '
			NR == 1 { first = $1 / peak }
			END {
				last = $1 / peak
				print $2, (first >= 0.4 && first <= 2 ? "near" : first),
					(last >= 1 && last <= ($2 == "known" ? 1.2 : 1.8) ? "covered" : last)
			}')"
}

# Two minutes, with a scene of 20 s at three times the rate of the rest.
convert -f lavfi -i "color=gray:s=96x96:r=25:d=120,noise=alls=14:allf=t,noise=alls=90:allf=t:enable='between(t,70,90)'" \
	-f lavfi -i anoisesrc=d=120 -c:v libx264 -preset ultrafast -bf 2 -qp 24 -g 50 -c:a mp2 -b:a 64k film.mkv
printf '%s\n' 1 '00:00:01,000 --> 00:00:02,000' a '' 2 '00:20:00,000 --> 00:20:02,000' b >late.srt
convert -i film.mkv -c copy film.ts -c copy film.m2ts -c copy -movflags faststart film.mp4 \
	-c copy -bsf:v h264_mp4toannexb film.avi -c copy -bsf:v h264_mp4toannexb film.asf \
	-c copy -an film.flv -c copy -an film.h264 -c copy -live 1 live.mkv \
	-c copy -movflags frag_keyframe+empty_moov fragments.mp4 \
	-c copy -movflags frag_keyframe+empty_moov+global_sidx listed.mp4 \
	-c copy -output_ts_offset 3600 later.ts -c copy -output_ts_offset 95400 wraps.ts \
	-c copy -mpegts_start_pid 0x300 other.ts -c copy -t 6 clip.ts -c:v mpeg2video -q:v 2 -c:a copy film.mpg
convert -i film.mkv -i late.srt -c copy subtitle.mkv -c copy -c:s mov_text subtitle.mp4
for file in film.ts film.m2ts film.mpg film.avi film.asf film.flv; do
	check_rate $file "$(true_peak $file)"
done
peak=$(true_peak film.mkv)
for file in film.mkv film.mp4 live.mkv fragments.mp4 listed.mp4 subtitle.mkv subtitle.mp4; do
	check_rate $file "$peak"
done
check_rate film.h264 "$(true_peak film.flv)"

cat film.ts later.ts >leaps.ts
cat film.ts film.ts clip.ts >restarts.ts
cat clip.ts other.ts >changes.ts
peak=$(true_peak film.ts)
for file in leaps.ts restarts.ts changes.ts wraps.ts; do
	check_rate $file "$peak"
done
for _ in $(seq 40); do cat clip.ts; done >clips.ts
check_rate clips.ts "$(true_peak clip.ts)"

for file in film.mkv film.mp4 film.avi film.ts; do
	head -c $(($(stat -c %s $file) * 45 / 100)) $file >cut-$file
	check_rate cut-$file "$(true_peak cut-$file)"
done
cp cut-film.ts sparse.ts
truncate -s 100M sparse.ts
check_rate sparse.ts "$(true_peak cut-film.ts)" guess

convert -i film.mkv -c copy -t 8 -hls_time 4 -hls_segment_filename segment%d.ts ts.m3u8 \
	-c copy -t 8 -hls_time 4 -hls_segment_type fmp4 -hls_segment_filename segment%d.m4s mp4.m3u8
for file in segment1.ts segment1.m4s; do
	check_rate $file $(($(stat -c %s $file) / 4)) guess
done

convert -f lavfi -i "color=gray:s=96x96:r=5:d=400,noise=alls=90:allf=t:enable='between(t,70,75)'" \
	-c:v mjpeg -q:v 5 wild.mov
answer=$(./estimate wild.mov)
check_match "one wild scene is not covered, and the answer says so" ' guess$' "$answer"
check_range "the film gets a few times its mean" 200 400 \
	$((${answer% *} * 400 * 100 / $(stat -c %s wild.mov)))

# Sound that begins with silence, and a cover that is larger than the sound.
convert -f lavfi -i "anoisesrc=d=30:r=22050,volume=0:enable='lt(t,15)'" song.wav song.flac song.ogg \
	-q:a 2 song.mp3 -aac_coder fast song.aac
convert -f lavfi -i color=gray:s=600x600,noise=alls=90 -frames 1 cover.png
for type in wav flac ogg mp3 aac; do
	check_rate song.$type "$(true_peak song.$type)"
done
convert -i song.mp3 -i cover.png -map 0 -map 1 -c copy cover.mp3
check_rate cover.mp3 "$(true_peak song.mp3)"
cat song.ogg song.ogg song.ogg >chained.ogg
check_rate chained.ogg "$(true_peak song.ogg)"

convert -i film.mkv -c:v copy -c:a pcm_s16le -chunk_duration 1000000000 -max_interleave_delta 0 apart.mov
peak=$(true_peak apart.mov)
check_rate apart.mov "$peak"
must steadyctl index apart.mov >/dev/null
check_rate apart.mov "$peak"
must steadyctl index film.mp4 >/dev/null
check_match "an index gives a schedule" ' schedule$' "$(./estimate film.mp4)"

seq 100000 >text.mkv
check_fails "other files have no rate" 'not in a known media format' probe text.mkv
head -c 20000 subtitle.mp4 >cut.mp4
check_fails "nor has a film without its index" 'not in a known media format' probe cut.mp4
printf '%s\n' 'ffconcat version 1.0' 'file film.mkv' >list.mkv
check_fails "a playlist is not followed to other files" 'not in a known media format' probe list.mkv
if [ "$(id -u)" = 0 ]; then
	check_fails "it parses nothing as root" 'does not run as root' sh -c './steady-probe <film.mkv'
fi
finish
