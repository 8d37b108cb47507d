#!/bin/sh
# The manual's examples, and then hook.cpp, must print the manual's text blocks.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

awk '/^```/ { inside = $0 == "```text"; next } inside' "$L2RDH_SRCDIR/docs/cxx.md" >expected
"$L2RDH_BUILDDIR/bindings/cxx/tests/examples" >printed
"$L2RDH_BUILDDIR/bindings/cxx/examples/hook" >>printed
diff expected printed
