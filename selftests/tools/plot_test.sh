#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# steadyctl profile --svg.
. "$SELFTESTS/tools/lib.sh"

svg=$TMPDIR/plot.svg

# plot FILTER: of the sample, as jq changes it.
plot() {
	jq "$1" "$SELFTESTS/tools/sample.json" >"$TMPDIR/profile.json"
	must steadyctl profile --show --file "$TMPDIR/profile.json" --svg >"$svg"
}

# value XPATH
value() {
	sed 's/ xmlns="[^"]*"//' "$svg" | xmllint --xpath "$1" -
}

plot .
check_equal "there are three graphs" 3 "$(value 'count(/svg/g)')"
# The frame is from 90 to 630 and from 266 up to 36, which stands for 200 MB/s.
check_equal "the first zone's means lie on the axes' scales" "90.0,265.1 630.0,47.5" \
	"$(value 'string(/svg/g[1]/g[1]/polyline/@points)')"
check_equal "as the labels say" "4KiB 200MB/s" \
	"$(value 'concat(/svg/g[1]/text[@x="90.0" and @y="284.0"], " ", /svg/g[1]/text[@y="40.0"])')"
check_equal "throughput falls across the disk" "90.0,47.5 630.0,146.4" \
	"$(value 'string(/svg/g[2]/g[1]/polyline/@points)')"
check_equal "the longest seeks are dashed" "90.0,193.9 126.0,171.7 630.0,69.7" \
	"$(value 'string(/svg/g[3]/g[@stroke-dasharray]/polyline/@points)')"
check_equal "writes that were not measured have no line" 0 "$(grep -c writes "$svg")"

plot '.writes = .zones[1] + { flush_ns: 0 }'
check_equal "measured ones have two" 2 "$(grep -c writes "$svg")"

plot '.zones |= .[:1] | .seeks |= .[:1]'
check_equal "one zone and one seek can be drawn" "3 0" \
	"$(value 'count(/svg/g)') $(grep -cE 'nan|inf' "$svg")"

plot '.identity = "</text><script>&\u001b\uffff"'
check_equal "an identity stays text" '</text><script>&\x1b\xef\xbf\xbf' "$(value 'string(/svg/text)')"

check_exit "there is one form of output" 2 'only one of --json and --svg' \
	steadyctl profile --show --file "$TMPDIR/profile.json" --svg --json
finish
