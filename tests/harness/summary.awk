# Adds up the test cases in the logs given as arguments, and says why each skip happened.
# Check and pytest count their own cases; any other test is one case.

function count(line, word)
{
    return match(line, "[0-9]+ " word) ? substr(line, RSTART, RLENGTH) + 0 : 0
}

function explain(reason)
{
    if (!said[test, reason]++)
        print "skipped in " test ": " reason
    explained = 1
}

FNR == 1 {
    test = FILENAME
    sub(/\.log$/, "", test)
    passes = failures = skips = explained = 0
    previous = "no reason given"
}

/^[0-9]+%: Checks: / {
    passes += $3 - $5 - $7
    failures += $5 + $7
}

/^[0-9]+ [a-z]+.* in [0-9.]+s/ {
    passes += count($0, "passed")
    failures += count($0, "failed") + count($0, "error")
    skips += count($0, "skipped")
}

/^SKIPPED / {
    sub(/^SKIPPED [^ ]+ [^ ]+: /, "")
    explain($0)
}

# How a Check program or a script reports a part that it leaves out.
/^SKIP: / {
    explain(substr($0, 7))
    skips++
}

# The test driver ends every log with its verdict, which outranks the counts.
/^[A-Z]+ .* \(exit status: [0-9]+\)$/ {
    if ($1 == "SKIP" && !explained)
        explain(previous)
    passed += ($1 == "PASS" && !passes) ? 1 : passes
    skipped += ($1 == "SKIP" && !skips) ? 1 : skips
    failed += ($1 != "PASS" && $1 != "SKIP" && !failures) ? 1 : failures
}

NF {
    previous = $0
}

END {
    printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
}
