# Bootstraps an unconfigured tree. The rules are in GNUmakefile.am; once configure has written
# GNUmakefile, GNU make reads that file and no longer this one.

GOALS := $(or $(MAKECMDGOALS),all)
CLEANING := mostlyclean clean distclean maintainer-clean

.PHONY: $(GOALS) bootstrap
$(GOALS): bootstrap
	@:

bootstrap:
ifneq ($(filter setup,$(GOALS)),)
	@sh tools/setup/setup.sh $(GOALS)
endif
ifneq ($(filter-out setup $(CLEANING),$(GOALS)),)
	@test -f configure -a -f GNUmakefile.in || autoreconf -i || { rm -f configure; \
	    echo "A clone needs autoconf, automake, libtool and pkg-config: run 'make setup'." >&2; \
	    exit 1; }
	@test -f GNUmakefile || ./configure --quiet $(CONFIGURE_FLAGS)
# One goal at a time, since two makes in one tree would race. A dry run has nothing to forward to.
	@test ! -f GNUmakefile || for goal in $(filter-out setup,$(GOALS)); do \
	    $(MAKE) --no-print-directory -f GNUmakefile $$goal || exit; done
endif
