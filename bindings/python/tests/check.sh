#!/bin/sh
# Runs the Python package's tests in one process. Arguments go to pytest.
set -eu

tests=$L2RDH_SRCDIR/bindings/python/tests
sh "$tests/stage.sh"
PYTHONPATH=$L2RDH_BUILDDIR/bindings/python/stage${PYTHONPATH:+:$PYTHONPATH}
export PYTHONPATH PYTHONDONTWRITEBYTECODE=1 MPLBACKEND=agg
exec sh "$L2RDH_SRCDIR/tests/harness/pytest.sh" "$tests" "$@"
