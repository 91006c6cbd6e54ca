# SPDX-License-Identifier: GPL-2.0

def row: "| " + (map(. // "" | tostring) | join(" | ")) + " |";
def table($headings): ($headings | row), ($headings | map("---") | row), (.[] | row), "";
