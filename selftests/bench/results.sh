# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2016,SC2153,SC2154 # jq's variables, and the runner's
# The results in $results: one file for each trial, kept until what decides it changes.
# A job is "LOAD CONTENDER FS CACHE ARGUMENT...", and is one trial or a search of several.

checksum() {
	(cd "$top" && find "$@" -type f ! -name '*_test.*' | sort | xargs cat | cksum | tr ' ' -)
}

peer_sources=$(checksum selftests/load selftests/emudisk selftests/guest)
steady_sources=$peer_sources+$(checksum uapi kernel userspace)

# Sets the variables that describe a job. A search's $arguments have a ~ where the count goes.
take_job() {
	load=$1 contender=$2 fs=$3 cache=$4 stem=$results/$1.$2.$3.$4
	shift 4
	arguments=$(echo "$*" | sed 's/~[0-9,]*/~/')
	counts=$(echo "$*" | sed -n 's/.*~\([0-9,]*\).*/\1/p' | tr , ' ')
	case $contender in
	steady*) sources=$steady_sources ;;
	*) sources=$peer_sources ;;
	esac
}

# kept FILTER: applies the filter to the array of the job's trials that have its arguments.
kept() {
	cat "$stem".json "$stem".*.json 2>/dev/null |
		jq -s -c -L "$top/selftests/bench" --arg arguments "$arguments" --arg sources "$sources" \
			--arg load "$load" --arg contender "$contender" --arg fs "$fs" --argjson cache "$cache" \
			"include \"search\"; map(select(.arguments == \$arguments) |
			 .old = (.sources != \$sources)) | $1"
}

# Removes the results that are to be made again.
forget_stale() {
	for result in "$stem".json "$stem".*.json; do
		[ -e "$result" ] || continue
		! $again || rm "$result"
		$again || jq -e --arg arguments "$arguments" --arg sources "$sources" --argjson old "$old" \
			'(.failed | not) and .arguments == $arguments and ($old or .sources == $sources)' \
			"$result" >/dev/null || rm "$result"
	done
}

# run_trial [COUNT]
run_trial() {
	result=$stem${1:+.$1}.json
	[ ! -e "$result" ] || return 0
	say "$load under $contender, on $fs with cache=$cache${1:+, at $1}"
	# steady's misses are plotted, so its trials go on after a stall.
	case ${1:+search}:$contender in
	:* | *:steady*) stop=0 ;;
	*) stop=1 ;;
	esac
	began=$(date +%s)
	# shellcheck disable=SC2046 # a list
	fields=$("$TRIAL" "kernel=$kernel" "contender=${contender%:*}" "fs=$fs" "cache=$cache" \
		"until-stall=$stop" $(echo "$arguments" | sed "s/~/${1-}/")) || fields='{"failed": true}'
	printf '%s\n' "$fields" | jq --arg load "$load" --arg contender "$contender" --arg fs "$fs" \
		--argjson cache "$cache" --arg arguments "$arguments" --argjson count "${1:-null}" \
		--arg sources "$sources" --argjson host_seconds $(($(date +%s) - began)) \
		--arg linux "$(cat "$CACHE/linux-$kernel/release" 2>/dev/null)" \
		'{$load, $contender, $fs, $cache, $arguments, $count, $sources, $linux, $host_seconds} + .' \
		>"$result.new"
	mv "$result.new" "$result"
}

run_job() {
	take_job "$@"
	forget_stale
	[ -n "$counts" ] || run_trial
	while [ -n "$counts" ] && count=$(kept "next_count(${counts%% *})") && [ -n "$count" ]; do
		run_trial "$count"
	done
	for count in $(echo "$counts" | cut -s -d ' ' -f 2-); do
		run_trial "$count"
	done
}

# Prints an object for each job of standard input, with its trials so far.
collect() {
	while read -r job; do
		set -f
		# shellcheck disable=SC2086 # a list
		take_job $job
		set +f
		kept '{$load, $contender, $fs, $cache, search: ($arguments | contains("~")), trials: .}'
	done
}
