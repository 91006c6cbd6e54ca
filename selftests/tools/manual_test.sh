#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Every command, option, call, setting and metric is in the manual pages, and what can be
# completed is in the completion.
# test: host
. "$SELFTESTS/tap.sh"

man=$TMPDIR/man
must make -s install-manual mandir="$man" >&2

offers() {
	"$SELFTESTS/tools/complete" steadyctl "$@"
}

# absent WORDS TEXT: prints those of the words that the text lacks.
absent() {
	printf '%s\n' "$2" | grep -oE '[-_[:alnum:]]+' >"$TMPDIR/words"
	echo "$1" | grep -vxFf "$TMPDIR/words" 2>&1 | tr '\n' ' ' | sed 's/ *$//'
}

page() {
	sed 's/\\f[BIR]//g; s/\\&//g; s/\\-/-/g' "$man/man${1##*.}/$1" 2>/dev/null
}

options_of() {
	"$@" --help | grep -E '^ +-' | sed -E 's/^ +//; s/  .*//' | tr -s ', ' '\n' | grep -e '^-'
}

commands=$(sed -n 's/^\t\.name = "\([a-z]*\)",$/\1/p' userspace/src/steadyctl/*.c | sort)
check_equal "each command is completed" "$commands" "$(offers '' | tr ' ' '\n' | sort)"
check_equal "steadyctl(1) names the page of each" "" \
	"$(absent "$(echo "$commands" | sed 's/^/steadyctl-/')" "$(page steadyctl.1)")"
completed=
for command in $commands; do
	options=$(options_of steadyctl "$command")
	offered=$(offers "$command" --)
	completed="$completed $offered"
	check "$command has a page" test -s "$man/man1/steadyctl-$command.1"
	check_equal "it has each option of $command" "" \
		"$(absent "$options" "$(page "steadyctl-$command.1")")"
	check_equal "so has the completion" "" "$(absent "$(echo "$options" | grep -e --)" "$offered")"
done
check_equal "no option of the sources is left out" "" "$(absent "$(
	find userspace -name '*.[ch]' ! -path '*/steadyd/*' ! -path '*/steady-serve/*' \
		! -path '*/steady-drift/*' -exec \
		sed -nE 's/.*\{ "([a-z-]+)", (no|required|optional)_argument.*/--\1/p' {} +
)" "$completed")"
for program in steadyd.8 steady-serve.8 steady-drift.1; do
	check_equal "$program has its program's options" "" \
		"$(absent "$(options_of ${program%.*})" "$(page $program)")"
done

headers='userspace/lib/steady/steady.h userspace/lib/media/steady-media.h'
# shellcheck disable=SC2086 # a list
calls=$(sed -n 's/^[a-z].*[ *]\(steady_[a-z_]*\)(.*/\1/p' $headers)
check_match "the header has calls" '^steady_reserve$' "$calls"
# shellcheck disable=SC2086 # a list
check_equal "each has a page with its prototype" "" "$(for call in $calls; do
	prototype=$(sed -n "/^[a-z].*[ *]$call(/{:a;/;/!{N;ba};p}" $headers | tr -d ' \t\n')
	page "$call.3" | tr -d ' \t\n' | grep -qF "$prototype" || echo "$call"
done)"

# check_described WHAT EXAMPLE PAGE SCRIPT DIRECTORY: PAGE has each name that the sed SCRIPT finds
# in the sources under DIRECTORY. EXAMPLE is one of them, which shows that SCRIPT still fits.
check_described() {
	names=$(find "$5" -name '*.[ch]' -exec sed -nE "$4" {} + | grep .)
	check_match "the sources have $1" "^$2\$" "$names"
	check_equal "$3 has each of them" "" "$(absent "$names" "$(page "$3")")"
}

check_described "sysfs files" cycle_ms steady-sysfs.5 \
	's/^\tSTEADY_(SETTING|COUNTER)\(([a-z_]+)\),$/\2/p' kernel
check_described "causes of misses" STEADY_MISS_SLOW steady.7 \
	's/^\t(STEADY_MISS_[A-Z_]+)\t.*/\1/p' uapi
check_described "refusals and revocations" STEADY_REFUSAL_CHURN steady_refusal_text.3 \
	'/_NONE/d; s/^\t(STEADY_(REFUSAL|REVOKED)_[A-Z_]+)\t.*/\1/p' uapi
check_described "keys of rules" min-size steady-rules.5 \
	's/\s*\[KEY_[A-Z_]+\] = "([a-z-]+)",/\n\1/gp' userspace/shared/rules
check_described metrics misses_total steadyctl-metrics.1 \
	'/ memory_metrics\[\] =/,/^}/d; s/^\t\{ "([a-z_]+)", [^,]+, (WHOLE|PERCENT|MILLI|MICRO|NANO),.*/\1/p' \
	userspace/src/steadyctl

check_equal "each manual page that the project names is installed" "" "$(
	cat README.md CHANGELOG.md docs/*.md dist/man/*.scd | tr -d '*' |
		grep -oE '\b(lib)?steady[-_a-z]*\([0-9]\)' | sort -u | tr '()' '  ' |
		while read -r name section; do
			[ -e "$man/man$section/$name.$section" ] || echo "$name($section)"
		done
)"

packaged=$(sed -n 's|^usr/share/man/||p' debian/*.install)
# shellcheck disable=SC2086 # a list of patterns
check_equal "each page is in exactly one package" "$(cd "$man" && find man* ! -type d | sort)" \
	"$(cd "$man" && find $packaged ! -type d | sort)"

touch "$TMPDIR/film.mkv"
check_equal "a file is completed" "$TMPDIR/film.mkv" "$(offers cat -r 1MB/s "$TMPDIR/fi")"
check_equal "and an option's file" "$TMPDIR/film.mkv" "$(offers metrics -o "$TMPDIR/fi")"
check_equal "a rate is no file" "" "$(offers cat --rate "$TMPDIR/fi")"
check_equal "a word is completed" conservative "$(offers enable --policy c)"
check_equal "also one that --help spells out" "on off" "$(offers plan --write-cache o)"
check_equal "and a column in a list" "PID,FIRST-ID PID,FILE" "$(offers -o PID,FI)"
finish
