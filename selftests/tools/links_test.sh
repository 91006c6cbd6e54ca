#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The manual's links lead somewhere, and so do the sources' references to its pages.
# test: host
. "$SELFTESTS/tap.sh"

# prose PAGE: prints the page without its blocks of code.
prose() {
	awk '/^```/ { inside = !inside; next } !inside' "$1"
}

# anchors PAGE: prints the anchor of each heading.
anchors() {
	prose "$1" | sed -n 's/^##* //p' | tr '[:upper:] ' '[:lower:]-' | tr -cd '[:alnum:]_\n-'
}

# links PAGE: prints the target of each link within the project.
links() {
	prose "$1" | grep -oE '\]\([^):]+\)' | sed 's/^..//; s/.$//'
}

# broken_links PAGE: prints the links whose file or heading is missing.
broken_links() {
	links "$1" | while IFS='#' read -r file anchor; do
		target=$(dirname "$1")/${file:-$(basename "$1")}
		[ -e "$target" ] && { [ -z "$anchor" ] || anchors "$target" | grep -qxF "$anchor"; } ||
			echo "$file#$anchor"
	done
}

for page in README.md CHANGELOG.md docs/*.md; do
	check_equal "the links of $page resolve" "" "$(broken_links "$page")"
done

check_equal "the README links to each page" "$(printf '%s\n' docs/*.md | sort)" \
	"$(links README.md | grep -x 'docs/[^#]*' | sort -u)"

check_equal "each page that the sources name exists" "" "$(
	grep -rIhoE 'docs/[-a-z]+\.md' Kbuild Kconfig Makefile debian dist kernel scripts selftests \
		uapi userspace | sort -u | while read -r page; do
		[ -e "$page" ] || echo "$page"
	done
)"
finish
