# SPDX-License-Identifier: GPL-2.0
# Turns the file of loads into a line for each contender of each: LOAD CONTENDER ARGUMENT...

/^#/ || !NF { next }

{
	while (sub(/\\$/, "") && (getline rest) > 0)
		$0 = $0 rest
	arguments = ""
	for (i = 2; i <= NF; i++)
		arguments = arguments " " $i
}

/^@/ { lists[$1] = $2; next }

/^[a-z]/ { load = $1; common = arguments; next }

{
	for (name in lists)
		sub(name, lists[name], $1)
	count = split($1, contenders, ",")
	for (i = 1; i <= count; i++)
		print load, contenders[i] common arguments
}
