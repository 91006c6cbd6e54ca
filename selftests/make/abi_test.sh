#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# scripts/abi, on a copy of the tree with one change at a time.
# test: suite=build host
. "$SELFTESTS/tap.sh"

tree=$PWD
export O="$TMPDIR/build"
UAPI=uapi/linux/steady.h

# change SED FILE...
change() {
	cd "$tree" && cp --parents -r abi scripts uapi userspace/lib kernel/model selftests/usage.sh "$TMPDIR"
	cd "$TMPDIR" || exit
	edit=$1
	shift
	must sed -i -E "$edit" "$@"
}

breaks() {
	name=$1
	shift
	change "$@"
	check_fails "$name is a break" 'breaks programs' scripts/abi record
}

grows() {
	name=$1
	shift
	change "$@"
	check_fails "$name must be recorded" 'has grown' scripts/abi check
	check "and can be" scripts/abi record
}

check "the tree is as recorded" scripts/abi check
breaks "another flag" 's/(STEADY_RESERVE_TIED\s+\(1U << )3/\19/' $UAPI
breaks "another ioctl number" 's/0x53,/0x5f,/' $UAPI
breaks "another refusal number" 's/(STEADY_REFUSAL_CHURN\s+= )19/\198/' $UAPI
breaks "a swap of members beside growth" \
	'/^struct steady_reserve /,/^};/ { /__s32 owner;/d; s/__s32 priority;/&\n\t__s32 owner;\n\t__u64 more;/; }' $UAPI
breaks "a layout that differs for 32-bit programs" 's/__u64 rate_fit;/unsigned long rate_fit;/' $UAPI
breaks "a call that is gone" '/steady_listen;/d' userspace/lib/steady/libsteady.map
breaks "another parameter" 's/steady_listen\(size_t/steady_listen(uint16_t/' userspace/lib/steady/*.[ch]
breaks "a larger unit" 's/uint32_t reserved;/uint64_t reserved;/' userspace/lib/media/steady-media.h
grows "a member at the end" '/^struct steady_reserve /,/^};/ s/^};/\t__u64 more;\n&/' $UAPI
grows "a new refusal" 's/STEADY_REFUSAL_CHURN\s+= 19,/&\n\tSTEADY_REFUSAL_MORE = 99,/' $UAPI
check "the check passes once it is" scripts/abi check
finish
