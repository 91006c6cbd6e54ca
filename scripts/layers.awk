# SPDX-License-Identifier: GPL-2.0
# The work of scripts/layers. Reads the list of folders, and then all sources.

BEGIN {
	CIRCLE_MAX = 3
	for (i = 2; i < ARGC; i++)
		is_source[ARGV[i]] = 1
}

function complain(message) {
	print message
	failed = 1
}

function folder_of(path) {
	return sub(/\/[^\/]*$/, "", path) ? path : "."
}

function unit_of(path) {
	sub(/\.[ch]$/, "", path)
	return path
}

# The source that `#include "name"` means in the file `from`, or "" if it is outside the tree.
function resolve(from, name,    path) {
	if ((folder_of(from) "/" name) in is_source)
		return folder_of(from) "/" name
	if (name in is_source)
		return name
	for (path in is_source) {
		if (substr(path, length(path) - length(name)) == "/" name)
			return path
	}
	return ""
}

function depend(from, to, how) {
	if (to == "" || unit_of(from) == unit_of(to))
		return
	if (rank[folder_of(to)] > rank[folder_of(from)])
		complain(from ": " how " " to ", which is in a later folder")
	if (!((unit_of(from), unit_of(to)) in has_edge))
		edges[unit_of(from)] = edges[unit_of(from)] " " unit_of(to)
	has_edge[unit_of(from), unit_of(to)] = 1
}

# The line without its comments.
function code_of(line) {
	if (in_comment && !sub(/^([^*]|\*+[^*\/])*\*+\//, "", line))
		return ""
	gsub(/\/\*([^*]|\*+[^*\/])*\*+\//, "", line)
	in_comment = line !~ /"/ && sub(/\/\*.*/, "", line)
	return line
}

# Notes the functions that a line names. One that begins in the first column defines the first.
function note_functions(line,    is_definition, name) {
	is_definition = line ~ /^[a-z]/ && line !~ /;$/ && (FILENAME ~ /\.c$/ || line ~ /^static/)
	gsub(/"([^"\\]|\\.)*"/, "", line)
	gsub(/(\.|->)[a-z_0-9]+/, "", line)
	while (match(line, /[A-Za-z_][A-Za-z_0-9]*\(/)) {
		name = substr(line, RSTART, RLENGTH - 1)
		if (is_definition) {
			defines[FILENAME, name] = 1
			if (line !~ /^static/)
				home[name] = definitions[name]++ ? "" : FILENAME
		} else if (line ~ /^[ \t]/ || FILENAME ~ /\.c$/) {
			calls[FILENAME, name] = 1
		}
		is_definition = 0
		line = " " substr(line, RSTART + RLENGTH)
	}
}

function reach(start, unit,    count, next_units, i) {
	count = split(edges[unit], next_units)
	for (i = 1; i <= count; i++) {
		if (!((start, next_units[i]) in reaches)) {
			reaches[start, next_units[i]] = 1
			reach(start, next_units[i])
		}
	}
}

function check_circles(    units, unit, other, members, count) {
	for (unit in edges)
		units[unit] = 1
	for (unit in units)
		reach(unit, unit)
	for (unit in units) {
		members = ""
		count = 0
		for (other in units) {
			if ((unit, other) in reaches && (other, unit) in reaches && !told[other]++) {
				members = members " " other
				count++
			}
		}
		if (count > CIRCLE_MAX)
			complain(count " files form a circle:" members)
	}
}

FILENAME == "layers" {
	if (NF && $1 !~ /^#/) {
		for (i = $2 == "=" ? 3 : 2; i <= NF; i++)
			banned[$1] = banned[$1] " " ($i in is_name ? banned[$i] : $i)
		if ($2 == "=")
			is_name[$1] = 1
		else
			rank[$1] = FNR
	}
	next
}

FNR == 1 {
	if (!rank[folder_of(FILENAME)])
		complain(FILENAME ": its folder is not listed in layers")
	pattern_count = split(banned[folder_of(FILENAME)], patterns)
}

{
	code = code_of($0)
	for (i = 1; i <= pattern_count; i++) {
		if (match(code, patterns[i]))
			complain(FILENAME ":" FNR ": this folder may not have " substr(code, RSTART, RLENGTH))
	}
	if (code ~ /^#include "/)
		depend(FILENAME, resolve(FILENAME, substr($2, 2, length($2) - 2)), "includes")
	else
		note_functions(code)
}

END {
	for (call in calls) {
		split(call, parts, SUBSEP)
		if (!(call in defines))
			depend(parts[1], home[parts[2]], "calls " parts[2] "() of")
	}
	check_circles()
	exit failed
}
