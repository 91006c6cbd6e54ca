#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The module's build finds the block layer's true layouts, or stops and says why.
# test: suite=build host timeout=600
. "$SELFTESTS/tap.sh"

linux=$(scripts/fetch linux-6.12)
other=$(scripts/fetch linux-6.1)
release=$(cat "$linux/release")
headers=$(realpath "$linux/headers")
srctree=$(echo "$linux"/usr/src/linux-headers-*-common)

# generate OBJTREE: prints the header.
generate() {
	sh kernel/compat/block-private.sh "$srctree" "$1" "$release" "$TMPDIR/generated"
}

# generate_from IMAGE
generate_from() {
	STEADY_BTF=$1 generate "$headers"
}

# compile [VARIABLE=VALUE...]: one file of the module, in a new directory.
compile() {
	env O="$(mktemp -d)" "$@" scripts/kbuild "$headers" kernel -s elevator.o
}

must generate "$headers" >"$TMPDIR/expected"
check "the layouts come from the kernel's boot image" grep -q 'struct elevator_type {' \
	"$TMPDIR/expected"
check "and they compile" compile
check_fails "the BTF of another kernel does not" "the BTF is not that of these headers" \
	compile STEADY_BTF="$other/vmlinux"

# A boot image has code before the compressed kernel, and more after it.
objcopy -O binary -j .BTF "$linux/vmlinux" "$TMPDIR/btf"
for program in cat gzip 'xz -0' zstd 'lz4 -l' lzop bzip2 'lzma -0'; do
	{ cat "$0" && $program <"$TMPDIR/btf" && cat "$0"; } >"$TMPDIR/image"
	generate_from "$TMPDIR/image" >"$TMPDIR/seen" 2>&1
	check "an image that went through $program gives the same" \
		cmp "$TMPDIR/expected" "$TMPDIR/seen"
done
check_fails "a file without BTF is refused" "has no BTF of a kernel" generate_from "$0"

sed 's/wbt_disable_default/wbt_renamed_default/' "$TMPDIR/btf" >"$TMPDIR/image"
check_fails "no module is built that would leave writeback throttling on" \
	"cannot turn writeback throttling off" compile STEADY_BTF="$TMPDIR/image"

plain=$TMPDIR/src/linux-headers
mkdir -p "$plain/include/generated"
grep -v CONFIG_DEBUG_INFO_BTF "$headers/include/generated/autoconf.h" \
	>"$plain/include/generated/autoconf.h"
check_fails "without BTF or source, the package is named" "Install linux-source-6.12 of version" \
	generate "$plain"

# pack_source: a source package with the files that the build looks at.
source=$TMPDIR/linux-source-6.12
pack_source() {
	tar -cJf "$TMPDIR/src/linux-source-6.12.tar.xz" -C "$TMPDIR" linux-source-6.12
}
mkdir -p "$source/block" "$source/include/linux"
cp "$srctree/Makefile" "$source"
cp "$srctree"/include/linux/blk*.h "$source/include/linux"
touch "$source/block/elevator.h" "$source/block/blk-mq.h" "$source/block/blk-mq-sched.h"
echo 'void wbt_disable_default(struct gendisk *disk);' >"$source/block/blk-wbt.h"
pack_source
generate "$plain" >"$TMPDIR/seen" 2>&1
check_match "the source's headers are used if it is there" '^#include ".*/block/elevator.h"$' \
	"$(cat "$TMPDIR/seen")"
check "and they are probed" grep -q STEADY_HAVE_WBT_BY_DISK "$TMPDIR/seen"

echo '/* A later fix. */' >>"$source/include/linux/blk-mq.h"
pack_source
check_fails "the source of another release is not used" "is of another release" generate "$plain"
finish
