# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # bash-completion sets cur, prev, words and cword
# Completion of steadyctl. Commands, options and columns come from its own --help.

_steadyctl_offer() {
	mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen "$@" -- "$cur")
}

_steadyctl_help() {
	"${words[0]}" "$@" --help 2>/dev/null
}

_steadyctl_commands() {
	_steadyctl_help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
}

# Prints each option of the command $1 as "--NAME [VALUE]", and its short form likewise.
_steadyctl_options() {
	_steadyctl_help "$1" | awk '/^ +-/ {
		sub(/^ +/, ""); sub(/  .*/, "")
		for (i = 1; i <= NF; i++) {
			if ($i ~ /^-.,$/)
				short = substr($i, 1, 2)
			if ($i !~ /^--/)
				continue
			value = $(i + 1) ~ /^([A-Z]+|[a-z]+\|[a-z|]+),?$/ ? $(i + 1) : ""
			sub(/,/, "", value)
			print $i, value
			if (short)
				print short, value
			short = ""
		}
	}'
	echo --help
}

_steadyctl_columns() {
	local before=${cur%"${cur##*[,+]}"}
	local cur=${cur#"$before"}

	_steadyctl_offer -P "$before" \
		-W "$(_steadyctl_help status | sed -n "/^Columns of $1/,\$s/^  \([A-Z-]*\) .*/\1/p")"
}

_steadyctl_disks() {
	[[ $cur == /* ]] || _steadyctl_offer -P /dev/ -W "$(command ls /sys/class/block)"
	[[ $cur != /* ]] || _filedir
}

# _steadyctl_value COMMAND VALUE: the value of the option $prev, as --help calls it.
_steadyctl_value() {
	case $1:$prev:$2 in
	*:FILE | *:PATH) _filedir ;;
	*:DIRECTORY) _filedir -d ;;
	why:*:TIME) _steadyctl_offer -W 'today yesterday' ;;
	*:LIST) _steadyctl_columns disks ;;
	*:COLUMN) _steadyctl_columns streams ;;
	*\|*) _steadyctl_offer -W "${2//|/ }" ;;
	*:--policy:*) _steadyctl_offer -W 'mean conservative' ;;
	*:--place:*) _steadyctl_offer -W 'spread outer inner' ;;
	*:--direction:*) _steadyctl_offer -W 'read write both' ;;
	check:-f:* | check:--for:*) _steadyctl_offer -W 'reading recording' ;;
	run:-r:* | run:--rate:* | attach:-r:* | attach:--rate:*) _steadyctl_offer -W auto ;;
	esac
}

_steadyctl_operand() {
	case $1 in
	metrics) ;;
	attach) _pids ;;
	cluster)
		[[ $prev == remove ]] && _filedir steady-stripes
		[[ $prev =~ ^(drain|resume|remove)$ ]] || _steadyctl_offer -W 'drain resume remove'
		;;
	run) _steadyctl_offer -c ;;
	status | top | profile | plan | enable | disable) _steadyctl_disks ;;
	*) _filedir ;;
	esac
}

# What follows the -- of `run` is a command line of its own.
_steadyctl_delegate() {
	local i

	for ((i = 2; i < COMP_CWORD; i++)); do
		[[ ${COMP_WORDS[i]} == -- ]] || continue
		_command_offset $((i + 1))
		return 0
	done
	return 1
}

_steadyctl() {
	# shellcheck disable=SC2034 # _init_completion sets split too
	local cur prev words cword split command options value

	_init_completion -s || return
	if [[ $cword == 1 && $cur != -* && $prev != -* ]]; then
		_steadyctl_offer -W "$(_steadyctl_commands)"
		return
	fi
	command=${words[1]}
	[[ $command != -* ]] || command=status
	[[ $command == run ]] && _steadyctl_delegate && return

	options=$(_steadyctl_options "$command")
	value=$(awk -v option="$prev" '$1 == option { print $2; exit }' <<<"$options")
	if [[ $value ]]; then
		_steadyctl_value "$command" "$value"
	elif [[ $cur == -* ]]; then
		_steadyctl_offer -W "$(grep -o '^--[a-z-]*' <<<"$options")"
		[[ $cword != 1 ]] || _steadyctl_offer -W --version
	else
		_steadyctl_operand "$command"
	fi
}

complete -F _steadyctl steadyctl
