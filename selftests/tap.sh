# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# TAP output for shell tests. A test that ends before `finish` has no plan, and fails.

tap_count=0
tap_failures=0

note() {
	printf '%s\n' "$@" | sed 's/^/# /'
}

pass() {
	tap_count=$((tap_count + 1))
	printf 'ok %d - %s\n' $tap_count "$1"
}

# fail NAME [DETAIL...]
fail() {
	tap_count=$((tap_count + 1))
	tap_failures=$((tap_failures + 1))
	printf 'not ok %d - %s\n' $tap_count "$1"
	shift
	[ $# = 0 ] || note "$@"
}

# skip NAME REASON
skip() {
	pass "$1 # SKIP $2"
}

# check NAME COMMAND...: the command succeeds. It runs in a subshell.
check() {
	tap_name=$1
	shift
	if tap_output=$("$@" 2>&1); then
		pass "$tap_name"
	else
		fail "$tap_name" "status $? from: $*" "$tap_output"
	fi
}

# check_fails NAME PATTERN COMMAND...: the command fails, and its output matches the pattern.
check_fails() {
	tap_name=$1 tap_pattern=$2
	shift 2
	if tap_output=$("$@" 2>&1); then
		fail "$tap_name" "succeeded: $*" "$tap_output"
	else
		check_match "$tap_name" "$tap_pattern" "$tap_output"
	fi
}

# check_equal NAME EXPECTED ACTUAL
check_equal() {
	if [ "$2" = "$3" ]; then pass "$1"; else fail "$1" "expected: $2" "got: $3"; fi
}

# check_match NAME PATTERN TEXT: a line of the text matches the extended regular expression.
check_match() {
	if printf '%s\n' "$3" | grep -qE -e "$2"; then
		pass "$1"
	else
		fail "$1" "expected a match of: $2" "got: $3"
	fi
}

# check_range NAME LEAST MOST NUMBER
check_range() {
	if awk -v least="$2" -v most="$3" -v n="$4" \
		'BEGIN { exit !(n ~ /^-?[0-9.]+$/ && n + 0 >= least + 0 && n + 0 <= most + 0) }'; then
		pass "$1"
	else
		fail "$1" "expected: $2 to $3" "got: $4"
	fi
}

# must COMMAND...: a step of the set-up, without which the test cannot go on.
must() {
	"$@" && return
	echo "Bail out! status $? from: $*"
	exit 1
}

finish() {
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}
