# SPDX-License-Identifier: GPL-2.0
# Reads the output of a test that exited with `status`, and prints
# PASSED FAILED SKIPPED [FAULT]. A fault of the test as a whole is one more failure.
# A test that runs several `programs` has a plan from each.

/^1\.\.[0-9]+/ {
	plans++
	planned += substr($1, 4)
	all_skipped = !planned && toupper($0) ~ /# *SKIP/
}
/^not ok( |$)/ { failed++ }
/^ok( |$)/ { if (toupper($0) ~ /# *SKIP/) skipped++; else passed++ }
/^Bail out!/ { bailed = 1 }

END {
	ran = passed + failed + skipped
	# kselftest programs exit with 4 when they skip.
	if (status == 4 && (all_skipped || skipped))
		status = 0

	if (status == 124)
		fault = "timed out"
	else if (status == 125)
		fault = "kernel trouble"
	else if (bailed)
		fault = "bailed out"
	else if (plans != (programs ? programs : 1))
		fault = plans ? plans " plans" : "no plan"
	else if (ran != planned)
		fault = "planned " planned " and ran " ran
	else if (!ran && !all_skipped)
		fault = "ran nothing"
	else if (status && !failed)
		fault = "exit status " status

	print passed + 0, failed + (fault != ""), skipped + all_skipped, fault
}
