# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Declarations from the BTF of the kernel that the module is for. Read by block-private.sh.

TYPES='elv_merge blk_insert_t blk_mq_alloc_data elevator_mq_ops elv_fs_entry elevator_type
	elevator_queue'
FUNCTIONS='blk_mq_sched_try_insert_merge blk_mq_sched_try_merge elevator_alloc elv_bio_merge_ok
	elv_rb_add elv_rb_del elv_rb_find elv_rb_former_request elv_rb_latter_request elv_register
	elv_rqhash_add elv_rqhash_del elv_unregister wbt_disable_default wbt_enable_default'
# These are in the real headers too, and so tell whether the BTF belongs to them.
PUBLIC_TYPES='request request_queue blk_mq_hw_ctx'

# Each way in which a kernel can be compressed: the program, and how its stream begins.
FORMATS='xz:\xfd7zXZ\x00 zstd:\x28\xb5\x2f\xfd gzip:\x1f\x8b\x08 lz4:\x02\x21\x4c\x18
	lzop:\x89LZO bzip2:BZh[1-9]1AY lzma:\x5d\x00\x00..\xff\xff'
BTF_MAGIC='\x9f\xeb\x01\x00[\x18-\x40]\x00\x00\x00'

btf=${scratch:?}/btf

# Prints where the pattern $1 is in the file $2, counting from 1.
find_bytes()
{
	LC_ALL=C grep -abo -P "$1" "$2" | LC_ALL=C awk -F : '/^[0-9]+:/ { print $1 + 1 }'
}

# Cuts the kernel's BTF out of the file $1, which need not be ELF. The strings are its last part.
cut_btf()
{
	for start in $(find_bytes "$BTF_MAGIC" "$1"); do
		length=$(od -An -j $((start + 3)) -N 20 -w20 -t u4 "$1" | awk '{ print $1 + $4 + $5 }')
		tail -c "+$start" "$1" | head -c "$length" >"$btf"
		pahole -F btf -C elevator_type "$btf" 2>/dev/null | grep -q elevator_name && return
	done
	return 1
}

# The same for a boot image, in which the kernel may be compressed.
extract_btf()
{
	[ -r "$1" ] || return 1
	cut_btf "$1" && return
	for format in $FORMATS; do
		program=${format%%:*}
		for offset in $(find_bytes "${format#*:}" "$1"); do
			command -v "$program" >/dev/null || { lacking="$lacking $program" && break; }
			# The image goes on after the stream, so this may fail at the end.
			tail -c "+$offset" "$1" | "$program" -dc >"$scratch/vmlinux" 2>/dev/null || :
			cut_btf "$scratch/vmlinux" && return
		done
	done
	return 1
}

# Leaves the BTF in the file $btf, or else the reason in $why_no_btf.
# shellcheck disable=SC2034 # for the caller
find_btf()
{
	lacking='' why_no_btf="it has no BTF"
	grep -q 'CONFIG_DEBUG_INFO_BTF 1' "${objtree:?}/include/generated/autoconf.h" || return
	why_no_btf="reading its BTF needs the package pahole"
	command -v pahole >/dev/null || return

	if [ -n "${STEADY_BTF:-}" ]; then
		extract_btf "$STEADY_BTF" ||
			die "STEADY_BTF=$STEADY_BTF has no BTF of a kernel${lacking:+, or needs$lacking}"
		return
	fi
	extract_btf "$objtree/vmlinux" && return
	for root in "$objtree/../../.." ''; do
		extract_btf "$root/boot/vmlinuz-${release:?}" && return
		extract_btf "$root/lib/modules/$release/vmlinuz" && return
	done
	[ "$(uname -r)" = "$release" ] && extract_btf /sys/kernel/btf/vmlinux && return

	why_no_btf="its BTF was not found. Install linux-image-$release${lacking:+ and$lacking},"
	why_no_btf="$why_no_btf or set STEADY_BTF to its vmlinux"
	return 1
}

print_declarations()
{
	echo 'struct blk_mq_debugfs_attr;'
	echo 'struct elevator_resources;'
	echo 'struct elevator_type;'
	for type in $TYPES; do
		pahole -F btf -q -C "$type" "$btf" 2>/dev/null
	done

	for function in $FUNCTIONS; do
		pfunct -F btf -P -f "$function" "$btf" 2>/dev/null | grep -m1 "[ *]$function(" |
			sed 's/;* *$/;/'
	done
}

# The compiler must put every member where the kernel has it. It would not with the BTF of
# another build, or where it shuffles a structure once more. pahole ends the line of a member
# with its offset and size. sparse fails these assertions even where the compiler passes them.
print_assertions()
{
	echo '#ifndef __CHECKER__'
	for type in $TYPES $PUBLIC_TYPES; do
		pahole -F btf -C "$type" "$btf" 2>/dev/null
	done | awk '
		function require(place, bytes) {
			printf "static_assert(%s == %d, \"the BTF is not that of these headers\");\n",
				place, bytes
		}
		/^struct / { type = "struct " $2 }
		/^\t\/\* size: / { require("sizeof(" type ")", $3) }
		/^\t[a-z_].*; +\/\* +[0-9]+ +[0-9]+ \*\/$/ {
			member = $0
			sub(/(\)\(|\[| __attribute__|;).*/, "", member)
			sub(/.*[^a-zA-Z0-9_]/, "", member)
			require("offsetof(" type ", " member ")", $(NF - 2))
		}'
	echo '#endif'
}
