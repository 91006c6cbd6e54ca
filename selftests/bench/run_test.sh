#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The benchmark's runner chooses and orders its trials as it says, searches, and resumes.
# test: suite=extra host
. "$SELFTESTS/tap.sh"

export O="$TMPDIR"

# Prints "CONTENDER:FS:CACHE" for each trial.
trials() {
	"$SELFTESTS/bench/run" -l "$@" | awk '{ print $2 ":" $3 ":" $4 }' | xargs
}

check_equal "steady records everywhere, and a peer on XFS with the cache on" \
	"steady:xfs:1 steady:ext4:1 steady:xfs:0 steady:ext4:0 mq-deadline:xfs:1" \
	"$(trials power-cut)"
check_equal "-p runs a peer everywhere" \
	"io-cost:xfs:1 io-cost:ext4:1 io-cost:xfs:0 io-cost:ext4:0" "$(trials -p -c io-cost tuners)"
check_equal "a file system and a cache can be chosen" steady:ext4:0 "$(trials -f ext4 -w 0 tuners)"
check_equal "a load's own file system counts" steady:ext4:0 \
	"$(trials -c steady -f ext4 overload overload-ext4)"
check_equal "a load can be left out" steady:xfs:0 "$(trials -x greedy greedy forty-direct)"
check_equal "steady comes first" "steady:xfs:0 steady:xfs:0 mq-deadline:xfs:0 mq-deadline:xfs:0" \
	"$(trials greedy random-1)"
check_match "a continued line is part of its load" 'write=1316' \
	"$("$SELFTESTS/bench/run" -l small-appends)"
check_fails "an unknown load is refused" "no load 'tuner'" "$SELFTESTS/bench/run" -l tuner
check_fails "so is a choice that leaves nothing" 'no trial' "$SELFTESTS/bench/run" -l -w 1 greedy
check_equal "a contender takes in its settings" 3 "$(trials -c steady busy | wc -w)"
check_equal "or does not" steady:xfs:0 "$(trials -c steady: busy)"
check_equal "a load runs under a contender that it does not list" kyber:xfs:0 "$(trials -c kyber scrub)"
check_equal "a pattern names loads" 3 "$(trials -c steady:1s 'xtream-h*' | wc -w)"
check_fails "no option writes into the docs" 'usage:' "$SELFTESTS/bench/run" -d -r busy
check_fails "no guests is refused" 'number of guests' "$SELFTESTS/bench/run" -j 0 busy

# It stands for a contender that carries $CARRIED players.
cat >"$TMPDIR/trial" <<'EOF'
#!/bin/sh
players=$(echo "$*" | sed 's/.*players=//')
echo "$players" >>"$TMPDIR/asked"
[ "$players" != "${FAILING-}" ] || exit 1
printf '{"refused": 0, "stalled": %d, "note": "two\\nlines"}\n' $((players > CARRIED))
EOF
chmod +x "$TMPDIR/trial"
export TRIAL="$TMPDIR/trial" CARRIED

# Prints the capacity that is found.
search() {
	: >"$TMPDIR/asked"
	"$SELFTESTS/bench/run" "$@" -c deadline-rt busy 2>/dev/null |
		awk -F ' [|] ' '$2 == "deadline-rt" { print $3 }'
}

for CARRIED in 0 7 45 200; do
	check_range "a search finds $CARRIED to within 4%" $(((CARRIED * 96 + 99) / 100)) $CARRIED "$(search -a)"
done
found=$(search)
check_equal "a finished search is not run again" "" "$(cat "$TMPDIR/asked")"
rm "$O"/bench/6.12/busy.*."$found".json
check_equal "one that was cut short goes on" "$found $found" "$(search) $(cat "$TMPDIR/asked")"
check_match "a failed trial leaves it unfinished" unfinished "$(FAILING=46 search -a)"
check_equal "and is run again" "$found 46" "$(search) $(head -n 1 "$TMPDIR/asked")"

printf '%s\n' '# a trace' '0 0 I 80 1 1 1' '2 80 P 17 1 1 1' '1 40 B 8 1 1 1' >"$TMPDIR/frames.txt"
check_equal "a trace of frames becomes a schedule" "slot = 40000000ns 10 3 1" \
	"$("$SELFTESTS/bench/film" "$TMPDIR/frames.txt" | xargs)"
echo '{"segment_duration_ms": 3000, "segment_sizes_bits": [[8, 80], [8, 17]]}' >"$TMPDIR/segments.json"
check_equal "so does one of segments" "slot = 3000ms 10 3" \
	"$("$SELFTESTS/bench/film" "$TMPDIR/segments.json" | xargs)"

finish
