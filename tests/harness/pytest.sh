#!/bin/sh
# Runs one pytest file and gives the status that automake expects.
set -u

if ! "$PYTHON" -c 'import pytest' 2>/dev/null; then
    echo "The tests need pytest for $PYTHON (Debian: python3-pytest): run 'make setup check'."
    exit 1
fi

output=$("$PYTHON" -B -m pytest -q -rs -p no:cacheprovider --color=no "$@" 2>&1)
status=$?
printf '%s\n' "$output"

# Pytest gives 0 if each test skipped itself, and 5 if their module did.
case $status:$(printf '%s\n' "$output" | tail -n 1) in
*passed*) exit $status ;;
[05]:*skipped*) exit 77 ;;
*) exit $status ;;
esac
