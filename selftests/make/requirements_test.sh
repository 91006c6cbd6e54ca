#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# scripts/setup and make say what a system lacks. The systems are made of links to this one's
# programs, and copies of its .pc files.
# test: suite=build host
. "$SELFTESTS/tap.sh"

bin=$TMPDIR/bin libraries=$TMPDIR/pkgconfig out=$TMPDIR/build
headers=$(scripts/fetch linux-6.12)/headers

# Makes a system without apt, that also lacks these programs and .pc files.
system_without() {
	rm -rf "$bin" "$libraries"
	mkdir "$bin" "$libraries"
	ln -s -t "$bin" /usr/bin/*
	# shellcheck disable=SC2046 # a list
	find $(pkg-config --variable pc_path pkg-config | tr : ' ') -name '*.pc' \
		-exec cp -f -t "$libraries" {} + 2>/dev/null
	for name in apt-get dpkg-query "$@"; do
		rm -f "$bin/$name" "$libraries/$name"
	done
}

# Prints a command's output and status there.
there() {
	env -i HOME="$TMPDIR" O="$out" KDIR="$headers" PATH="$bin" \
		PKG_CONFIG_LIBDIR="$libraries" "$@" 2>&1
	echo "status $?"
}

# Passes the missing things and the status, on one line.
summary() {
	sed -n 's/^  the //p; /^status/p' | paste -s -d ,
}

# add_program NAME CODE. Writing through a link would overwrite this machine's own program.
add_program() {
	rm -f "$bin/$1"
	printf '#!/bin/sh\n%s\n' "$2" >"$bin/$1"
	chmod +x "$bin/$1"
}

system_without
check_equal "with everything there, setup is silent" "status 0" "$(there scripts/setup build)"
check_match "it says that guests need Debian" 'need Debian 12 or 13' "$(there scripts/setup build guest)"
check_equal "a C library without its headers is named" 'library glibc >= 2.36,status 2' \
	"$(there make CC='cc -nostdinc' | summary)"

system_without scdoc json-c.pc smartcols.pc libcurl.pc
all='library libcurl >= 7.85,program scdoc,library json-c >= 0.14,library smartcols,status 2'
check_equal "setup names exactly what is missing" "$all" "$(there scripts/setup build | summary)"
check_equal "so does make" "$all" "$(there make -k -j 4 | summary)"
check_equal "and make install" "$all" "$(there make install DESTDIR="$out" | summary)"
check_equal "make userspace does not need scdoc" "$(echo "$all" | sed 's/program scdoc,//')" \
	"$(there make userspace | summary)"
check_equal "make manual needs no library" 'program scdoc,status 2' "$(there make manual | summary)"
check "none of them began to build" test ! -e "$out"
check_equal "the module needs only its kernel's headers" "kernel's headers in $TMPDIR,status 2" \
	"$(there make module KDIR="$TMPDIR" | summary)"
check_match "which setup names among the rest" "headers in $TMPDIR,program scdoc" \
	"$(there env KDIR="$TMPDIR" scripts/setup build | summary)"

system_without make
check_equal "setup names make itself" 'program make,status 2' "$(there scripts/setup build | summary)"

system_without libavcodec.pc libmicrohttpd.pc pahole
printf 'Name: libavcodec\nDescription: of FFmpeg 4.4\nVersion: 58.134.100\n' >"$libraries/libavcodec.pc"
said=$(there scripts/setup build)
check_match "a library that is too old is named" 'libavcodec >= 59.37 \(found 58.134.100\)' "$said"
check_match "so is what the build leaves out" 'steady-probe and the media server are left out' "$said"
check_match "and what the lack of pahole means" "only with the kernel's source" "$said"
check_match "none of that is a failure" '^status 0$' "$said"
check_equal "the build leaves out just those programs" "steadyctl steadyd" \
	"$(there make -n userspace | sed -nE "s,.* -o $out/(bin|libexec/steady)/([^ ]*) .*,\2,p" | xargs)"

system_without cc pkg-config
check_equal "the compiler and pkg-config are named" 'program cc,program pkg-config,status 2' \
	"$(there make | summary)"
check_equal "a target that installs its packages says nothing before that" \
	"scripts/setup build guest demo" "$(there make -n demo | head -n 1)"
system_without json-c.pc
check_equal "nor does it when only a library is missing" \
	"scripts/setup build guest demo" "$(there make -n demo | head -n 1)"

# A Debian on which one package of `build` has a new name, and another has been removed.
system_without
add_program id 'echo 1000'
add_program apt-get 'exit 1'
add_program dpkg-query "exec $(command -v dpkg-query) --admindir=$TMPDIR/dpkg \"\$@\""
mkdir "$TMPDIR/dpkg"
awk '!/^#/ && /[ \t]build/ {
	print "Package:", $1 == "libssl3" ? "libssl3t64\nProvides: other, libssl3 (= 1)" : $1
	print "Status:", $1 == "scdoc" ? "deinstall ok config-files" : "install ok installed"
	print "Version: 1\nArchitecture: all\nMaintainer: nobody\nDescription: none\n"
}' packages.txt >"$TMPDIR/dpkg/status"
check_match "on Debian, setup asks for the removed package, and not for the renamed one" \
	"no-install-recommends scdoc'$" "$(there scripts/setup build)"
finish
