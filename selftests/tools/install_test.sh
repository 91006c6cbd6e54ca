#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
. "$SELFTESTS/tools/lib.sh"

root=$TMPDIR/root
library=$root/usr/lib/libsteady.so.0
must make -s install-userspace DESTDIR="$root" prefix=/usr >&2

check "the tools are installed" test -x "$root/usr/bin/steadyctl" -a -x "$root/usr/bin/steadyd"
check "the unit starts the installed daemon" \
	grep -x ExecStart=/usr/bin/steadyd "$root/usr/lib/systemd/system/steadyd.service"
check_equal "the library needs only libc" libc.so.6 \
	"$(objdump -p "$library" | awk '$1 == "NEEDED" { print $2 }')"
check_equal "it exports the header's calls, each with a version, and no more" \
	"$(sed -n 's/^[a-z].*[ *]\(steady_[a-z_]*\)(.*/\1/p' "$root/usr/include/steady.h" | sort)" \
	"$(nm -D --defined-only "$library" | sed -n 's/.* T \(.*\)@@STEADY_.*/\1/p; t; / [^A] /p' | sort)"

check_equal "the package's symbols are the library's" \
	"$(nm -D --defined-only "$library" | awk '{ print $3 ~ /@/ ? $3 : $3 "@" $3 }' | tr -s @ | sort)" \
	"$(awk '/^ / { print $1 }' debian/libsteady0.symbols | sort)"

echo '# mine' >"$root/etc/steady/rules.conf"
must make -s install-system DESTDIR="$root" prefix=/usr >&2
check_equal "another install keeps the administrator's rules" '# mine' \
	"$(cat "$root/etc/steady/rules.conf")"

awk -v directory="$TMPDIR" -f selftests/make/examples.awk docs/programming.md
flags=$(PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_LIBDIR=$root/usr/lib/pkgconfig \
	pkg-config --cflags --libs libsteady)
for example in 1 2 3 4 5; do
	# shellcheck disable=SC2086 # $flags is a list
	check "the manual's example $example builds with pkg-config" \
		cc -Wall -Wextra -Werror -o "$TMPDIR/example" "$TMPDIR/$example.c" $flags
done

# shellcheck disable=SC2046 # a list
check "so does that of libsteady-media" cc -Wall -Wextra -Werror -o "$TMPDIR/example" "$TMPDIR/6.c" \
	$(PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_LIBDIR=$root/usr/lib/pkgconfig \
		pkg-config --cflags --libs libsteady-media)
check_equal "steadyctl and steadyd need no library of FFmpeg's or of the server's" "" \
	"$(objdump -p "$root/usr/bin/steadyctl" "$root/usr/bin/steadyd" | grep -E 'NEEDED.*(libav|microhttpd)')"
finish
