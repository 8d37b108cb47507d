# Finds what the Valgrind tool needs to build out of tree, and sets the conditional HAVE_VALGRIND
# and the shell variable have_valgrind (yes or no).
AC_DEFUN([L2RDH_VALGRIND], [
AC_ARG_WITH([valgrind],
  [AS_HELP_STRING([--without-valgrind], [leave out the Valgrind tool that runs live programs])],
  [], [with_valgrind=check])
AC_ARG_VAR([VALGRIND], [the valgrind command that matches valgrind.pc])

have_valgrind=no
AS_IF([test "x$with_valgrind" != xno], [
  dnl 3.16 lets a tool change --trace-children while it runs.
  PKG_CHECK_MODULES([VALGRIND], [valgrind >= 3.16], [_L2RDH_VALGRIND_DETAILS], [:])
  AS_IF([test $have_valgrind = no], [
    valgrind_needs="live programs need Valgrind 3.16 or later, with its headers, static libraries and valgrind.pc, on 64-bit Linux"
    AS_IF([test "x$with_valgrind" = xcheck],
      [AC_MSG_WARN([$valgrind_needs])], [AC_MSG_ERROR([$valgrind_needs])])])])
AM_CONDITIONAL([HAVE_VALGRIND], [test $have_valgrind = yes])
])

AC_DEFUN([_L2RDH_VALGRIND_DETAILS], [
AC_SUBST([VALGRIND_ARCH], [`$PKG_CONFIG --variable=arch valgrind`])
AC_SUBST([VALGRIND_PLATFORM], [`$PKG_CONFIG --variable=platform valgrind`])
AC_SUBST([VALGRIND_LOAD_ADDRESS], [`$PKG_CONFIG --variable=valt_load_address valgrind`])
AC_SUBST([VALGRIND_INCLUDEDIR], [`$PKG_CONFIG --variable=includedir valgrind`])
valgrind_libdir=`$PKG_CONFIG --variable=libdir valgrind`/valgrind
valgrind_bindir=`$PKG_CONFIG --variable=exec_prefix valgrind`/bin

dnl Debian's valgrind is a script around valgrind.bin that changes the program's environment.
AC_PATH_PROGS([VALGRIND], [valgrind.bin valgrind], [], [$valgrind_bindir])

dnl Where it exists, this holds what libgcc would otherwise take from the C library.
AS_IF([test -f "$valgrind_libdir/libgcc-sup-$VALGRIND_PLATFORM.a"],
  [VALGRIND_LIBS="$VALGRIND_LIBS -lgcc-sup-$VALGRIND_PLATFORM"])

AS_CASE([$host_cpu:$VALGRIND_PLATFORM], [x86_64:amd64-linux|aarch64:arm64-linux], [
  AS_IF([test -n "$VALGRIND" && test -f "$valgrind_libdir/libcoregrind-$VALGRIND_PLATFORM.a"],
    [have_valgrind=yes])])
])
