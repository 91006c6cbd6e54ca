#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: suite=build host
. "$SELFTESTS/tap.sh"

tidy=$PWD/scripts/tidy
export XDG_CACHE_HOME="$TMPDIR/cache"
cd "$TMPDIR" || exit

compile() {
	must bear -- cc "$@" -MMD -MP -c -o "$TMPDIR/a.o" a.c
}

checks() {
	printf 'Checks: "-*,%s"\nWarningsAsErrors: "*"\n' "$1" >.clang-tidy
}

passes() {
	find "$XDG_CACHE_HOME" -type f -newer a.o | wc -l
}

checks clang-analyzer-core.DivideZero
printf '#ifndef N\n#define N 1\n#endif\n' >a.h
printf '#include "a.h"\nint f(int x) { int n = N; return (x - x) / n; }\n' >a.c
compile
check "a clean source passes" "$tidy" . a.c
check_equal "that is remembered" 1 "$(passes)"
compile
check "it passes again" "$tidy" . a.c
check_equal "without a second run" 0 "$(passes)"

compile -DN=0
check_fails "a fault from a new flag is found" "Division by zero" "$tidy" . a.c
check_fails "and found again" "Division by zero" "$tidy" . a.c

compile
checks misc-redundant-expression
check_fails "a new check is run" redundant-expression "$tidy" . a.c

checks clang-analyzer-core.DivideZero
echo '#define N 0' >a.h
compile
check_fails "a fault from a changed header is found" "Division by zero" "$tidy" . a.c
finish
