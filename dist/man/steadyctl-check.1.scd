steadyctl-check(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-check - say whether a path can have a guarantee

# SYNOPSIS

*steadyctl check* [_OPTION_]... _PATH_

# DESCRIPTION

Says whether streams of a file, or of the files in a directory, are guaranteed to
the caller, for reading and for recording, and the highest rate that would fit
now. It changes nothing and reserves nothing.

It looks at the file system, at each layer below it, at the module and the
permission to use it, and at each disk's scheduler, profile and queue. Then it
asks the module about the file, or about an empty one that has no name.

Each finding begins with what it prevents: *reading*, *recording*, *problem* for
both, or *note* for neither. Where a command removes it, that follows as *fix*,
quoted for the shell.

Run it as the user who will play or record, to check that user's permissions.
Only root can read the tables of LVM and LUKS, so others get less detail there.

# OPTIONS

*-f*, *--for* *reading*|*recording*
	Ask about that use alone.

*-J*, *--json*
	Print an object with the keys *path*, *reading*, *recording*, *volumes*,
	*disks* and *findings*. A finding has *kind*, *prevents*, *text* and *fix*.

# EXIT STATUS

0 if the guarantee holds for every use that was asked about. Otherwise the first
finding in the way decides: 5 for a lack of permission, 3 for a lack of room, 1
for a failure to ask, and 4 for the rest.

# EXAMPLES

```
steadyctl check --for reading /mnt/media/film.mkv
sudo -u camera steadyctl check --for recording /mnt/cam
```

# SEE ALSO

*steadyctl*(1), *steadyctl-enable*(1), *cryptsetup*(8)
