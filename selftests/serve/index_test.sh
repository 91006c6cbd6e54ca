#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# steadyctl index, import and export, and libsteady-media, against what FFmpeg finds.
. "$SELFTESTS/serve/lib.sh"
. "$SELFTESTS/serve/version1.sh"

# units FILE CONDITION FIELDS: awk's, on the columns of --units.
units() {
	steadyctl index --units "$1" | awk -F , "NR > 1 && $2 { print $3 }"
}

packets() {
	ffprobe -v error -select_streams "$2" -show_entries packet=size,flags -of json "$1" |
		jq -r '.packets[] | "\(.size) \(if .flags[0:1] == "K" then 1 else 0 end)"'
}

make_clip a.mp4 10
for container in mkv ts m2ts; do
	must ff -i a.mp4 -c copy a.$container
done
must ff -i a.mp4 -c:v mpeg2video -bf 2 -c:a mp2 b.ts

# shellcheck disable=SC2016 # awk's
for title in a.mp4 a.mkv a.ts a.m2ts b.ts; do
	must steadyctl index $title >/dev/null
	for track in 0 1; do
		check_equal "$title: track $track has FFmpeg's sizes and key frames" \
			"$(packets $title $track | md5sum)" "$(units $title "\$2 == $track" '$6, $7' | md5sum)"
		check_equal "and the library reads FFmpeg's bytes" \
			"$(ff -i $title -map 0:$track -c copy -f data - | md5sum)" "$(reader $title track $track | md5sum)"
	done
	check_equal "its frames are shown 40 ms apart" 40 \
		"$(units $title '$2 == 0' '$3' | sort -n | awk 'NR > 1 { print ($1 - last) / 1e6 } { last = $1 }' | sort -u)"
	check_range "about half are ones that nothing refers to" 80 190 "$(units $title '$8' 1 | wc -l)"
	check_range "its schedule has nearly all of its bytes" 95 100 "$(steadyctl index --schedule $title |
		awk -v size="$(stat -c %s $title)" '{ sum += $1 } END { print 100 * sum / size }')"
	check_range "and its index under 10 bytes for each unit" 3 10 \
		"$(steadyctl index --json $title | jq '.index_bytes / .units')"
	check_equal "a run is its units end to end" "$(reader $title run 250 1 run 251 9 run 260 20 | md5sum)" \
		"$(reader $title run 250 30 | md5sum)"
done

# shellcheck disable=SC2016 # awk's
keys=$(units a.mp4 '$2 == 0 && $7' '$1')
key() {
	echo "$keys" | sed -n "$1p"
}
check_equal "a seek by time goes to the key frame before" "$(key 1) $(key 2) $(key 3) $(key 5)" \
	"$(reader a.mp4 time 0 time 3999 time 4030 time 9990 | xargs)"
# shellcheck disable=SC2016 # awk's
check_equal "and so does one by unit" "$(key 3) $(key 3)" \
	"$(reader a.mp4 unit "$(key 3)" unit "$(units a.mp4 "\$2 == 0 && \$1 < $(key 4)" '$1' | tail -n 1)" | xargs)"
check_fails "a time beyond the end is refused" ERANGE reader a.mp4 time 10100
check_fails "as is such a run" ERANGE reader a.mp4 run 700 100

must ff -f lavfi -i "color=gray:s=96x96:r=10:d=8,noise=alls=60:allf=t:enable='gte(t,4)'" -c:v mjpeg uneven.mkv
check_match "the schedule follows the scenes" '^# 0 0 0 0 1 1 1 1$' \
	"$(steadyctl index --schedule uneven.mkv | awk '{ print NR == 1 ? $1 : ($1 > 10000) }' | xargs)"
cat a.ts a.ts >twice.ts
check_range "a transport stream's clock may be reset" 19.9 20.3 "$(steadyctl index -J twice.ts | jq '.duration_ns / 1e9')"

cp a.mkv changed.mkv
check_fails "a file has no index at first" ENODATA reader changed.mkv
must steadyctl index changed.mkv >/dev/null
touch -d '1 minute ago' changed.mkv
check_fails "one that has changed has a stale one" ESTALE reader changed.mkv
check_exit "which is made anew" 0 'is stale; making a new one' steadyctl index changed.mkv
printf x | dd of=changed.mkv.steady-index bs=1 seek=500 conv=notrunc 2>/dev/null
check_fails "a damaged index is noticed" EBADMSG reader changed.mkv
printf '\2' | dd of=changed.mkv.steady-index bs=1 seek=8 conv=notrunc 2>/dev/null
check_fails "as is one of a later version" EPROTONOSUPPORT reader changed.mkv
rm changed.mkv.steady-index
must steadyctl index --cache cache/new changed.mkv >/dev/null
mv changed.mkv renamed.mkv
check "an index in a cache follows its file's new name" env CACHE_DIRECTORY=cache/new reader renamed.mkv

: >empty.mp4
seq 100000 >text.mp4
head -c 200000 a.mp4 >headless.mp4
check_exit "an empty file is refused" 2 'empty.mp4: it is empty' steadyctl index empty.mp4
check_exit "so is one that is no media" 2 'not in a known media format' steadyctl index text.mp4
check_exit "and an MP4 that has lost its table" 2 'not in a known media format' steadyctl index headless.mp4
check_exit "and a directory" 2 'is a directory' steadyctl index root
check "none of them gets an index" test -z "$(find . -name 'empty.mp4.*' -o -name 'text.mp4.*')"
must ff -i a.mp4 -c copy -movflags faststart front.mp4
reader a.mp4 track 0 >video
for title in front.mp4 a.mkv; do
	head -c 250000 $title >cut.${title#*.}
	check_exit "a $title that is cut short is indexed as far as it goes" 0 'is cut short; the 4\.[0-9]*s' \
		steadyctl index cut.${title#*.}
	reader cut.${title#*.} track 0 >part
	check "and those frames are whole" cmp -n "$(stat -c %s part)" part video
done

odd=$(printf -- '-a "b" \033[31m映画.mkv')
cp a.mkv "./$odd"
check_match "an odd name is shown as text" '\\x1b\[31m' "$(steadyctl index -- "$odd")"

mkdir in out
check_equal "import says where the copy is" in/a.ts "$(steadyctl import --json a.ts in | jq -r .file)"
check "it has the same bytes" cmp a.ts in/a.ts
check "and an index" reader in/a.ts
echo precious >in/a.mp4
check_exit "import overwrites nothing" 2 'is there already' steadyctl import a.mp4 in
check_exit "and copies no file that is no media" 2 'not in a known' steadyctl import text.mp4 in
check_exit "a transport stream cannot be layered" 2 'ffmpeg -i FILE -c copy' steadyctl import --layers a.ts in
check_fails "a copy that cannot be finished" . sh -c 'ulimit -f 100; steadyctl import a.mkv in'
check_equal "leaves nothing behind" "a.mp4 a.ts a.ts.steady-index precious" "$(cd in && echo * "$(cat a.mp4)")"

for title in a.mp4 a.mkv; do
	check_equal "a layered $title has five fragments of 2 s, a header and a trailer" 7 \
		"$(steadyctl import --json --fragment 2s $title in | jq .fragments)"
	check_equal "the library reads the same units from it" "$(reader $title track 0 track 1 | md5sum)" \
		"$(reader in/$title.steady track 0 track 1 | md5sum)"
	must steadyctl export in/$title.steady out
	check "export gives the file back" cmp $title out/$title
done
check_exit "export needs a layered title" 2 'is not a layered title' steadyctl export a.mp4 out/b.mp4
head -c 300000 in/a.mp4.steady >cut.steady
check_exit "that is whole" 2 'damaged or cut short' steadyctl export cut.steady out
check_exit "and so does index" 2 'damaged or cut short' steadyctl index cut.steady

version1_layered >old.mkv.steady
must steadyctl export old.mkv.steady .
check_equal "a layered title of version 1 opens" "$VERSION1_MD5  -" "$(md5sum <old.mkv)"
version1_index >old.mkv.steady-index
touch -d $VERSION1_MODIFIED old.mkv
check_equal "as does an index" "$(ff -i old.mkv -map 0 -c copy -f data - | md5sum)" "$(reader old.mkv track 0 | md5sum)"
finish
