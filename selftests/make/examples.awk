# SPDX-License-Identifier: GPL-2.0
# Writes the C examples of a Markdown page to 1.c, 2.c, ... in `directory`.

/^```$/ { file = "" }
file { print >file }
/^```c$/ { file = directory "/" ++count ".c" }
