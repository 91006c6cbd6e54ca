#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# The profile's file format.
. "$SELFTESTS/tools/lib.sh"

sample=$SELFTESTS/tools/sample.json
file=$TMPDIR/profile.json

show() {
	steadyctl profile --show --file "$@"
}

# same NAME COMMAND...: what the command makes of the sample reads as the sample does.
same() {
	name=$1
	shift
	"$@" <"$sample" >"$file"
	check_equal "$name" "$(jq -S . "$sample")" "$(show "$file" --json | jq -S .)"
}

# refused NAME PATTERN COMMAND...
refused() {
	name=$1 pattern=$2
	shift 2
	"$@" <"$sample" >"$file"
	check_exit "$name is refused" 7 "profile.json is not a usable profile: .*$pattern" show "$file"
}

# marked ENCODING
# shellcheck disable=SC2317 # called by name
marked() {
	{ printf '\357\273\277' && cat; } | iconv -f UTF-8 -t "$1"
}

same "a profile prints as it was stored" cat
same "CRLF is read" sed 's/$/\r/'
same "blank lines are read" sed G
same "one line is read" jq -cj .
same "comments and trailing commas are read" sed -e '1i// by hand' -e 's/25600000 }/&,/'
same "whole numbers may have a point" sed 's/\([0-9]\),$/\1.0,/'
same "unknown fields are ignored" jq '.note = "x" | .seeks[0].extra = 1'
same "a byte-order mark is read" marked UTF-8
for encoding in UTF-16LE UTF-16BE; do
	refused "$encoding" 'not UTF-8.*save it as UTF-8' marked $encoding
done
refused "UTF-16 with no mark" 'not UTF-8' iconv -f UTF-8 -t UTF-16LE

refused "an empty file" 'it is empty' true
refused "half a file" 'cut short' head -c 400
refused "a file of zeros" 'not UTF-8' head -c 4096 /dev/zero
refused "UTF-32" 'not UTF-8' marked UTF-32LE
refused "a syntax error" 'line 3 is not valid JSON' sed '3s/:/=/'
# shellcheck disable=SC2016 # a sed address
refused "text after the end" 'line 22 has text after the end' sed '$s/$/ x/'
refused "deep nesting" 'too deep' awk 'BEGIN { while (n++ < 9999) printf "[" }'
refused "other JSON" '"format" is not' jq '[.]'
refused "null" '"format" is not' echo null
refused "a later version" 'version 2, and this release reads version 1' jq '.version = 2'
refused "a missing version" '"version" is missing' jq 'del(.version)'
refused "a missing field" '"max_ns" is missing' jq 'del(.seeks[1].max_ns)'
refused "a negative number" '"mean_ns" is -1' jq '.seeks[0].mean_ns = -1'
refused "a fraction" '"mean_ns" is 1.5' jq '.seeks[0].mean_ns = 1.5'
refused "a quoted number" '"capacity_bytes" is "1"' jq '.capacity_bytes = "1"'
refused "a huge number" 'in range' sed 's/274877906944/99999999999999999999999/'
refused "an empty curve" '"zones" has 0 entries' jq '.zones = []'
refused "a curve with too many zones" '"zones" has 17 entries' jq '.zones += [range(15)]'
refused "a zone with other sizes" 'zone 2 has other' jq '.zones[1].points[0].size_bytes = 512'
refused "an absurd curve" 'minimum .* above its mean' \
	jq '.zones[0].points[0].min_bytes_per_second = 1000000'
check_exit "an endless file is refused" 7 'larger than 256 KiB' show /dev/zero
check_exit "a missing file is named" 1 'absent: No such file' show "$TMPDIR/absent"
check_exit "a directory is named" 1 'Is a directory' show "$TMPDIR"

check_match "a profile may lack writes" '^Writes: +estimated' "$(show "$sample")"
jq '.writes = .zones[1] + { flush_ns: 3000000 } | .writes.offset_bytes = 0' "$sample" \
	>"$TMPDIR/writes.json"
check_equal "writes print as they were stored" "$(jq -S . "$TMPDIR/writes.json")" \
	"$(show "$TMPDIR/writes.json" --json | jq -S .)"
check_match "the table has the flush" 'flush takes 3ms$' "$(show "$TMPDIR/writes.json")"
check_match "the table has the writes" '^4MiB +104MB/s +94MB/s +18.2ms$' \
	"$(show "$TMPDIR/writes.json")"
refused "a write curve without its flush" '"flush_ns" is missing' jq '.writes = .zones[0]'
refused "a write curve with other sizes" '"writes" has other' \
	jq '.writes = .zones[0] | del(.writes.points[1])'

check_match "the table has the means" '^ *0B +775kB/s +190MB/s$' "$(show "$sample")"
check_match "the table has the minimums" '^255GiB +435kB/s +94MB/s$' "$(show "$sample")"
check_match "the table has the seeks" '^ *240GiB +21.5ms +25.6ms$' "$(show "$sample")"
jq '.identity = "a\u001b[2Jb"' "$sample" >"$file"
check_match "an identity stays text" '^Disk: +a\\x1b\[2Jb$' "$(show "$file")"
finish
