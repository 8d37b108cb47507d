AC_PREREQ([2.69])
AC_INIT([l2rdh], [1.0.0])
AC_CONFIG_SRCDIR([include/l2rdh.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_CXX
AM_PROG_AR
AC_SYS_LARGEFILE
LT_INIT
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_ARG_VAR([PYTHON], [the Python that runs the tests and builds the binding])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin$PATH_SEPARATOR$PATH])

PKG_CHECK_MODULES([ARCHIVE], [libarchive])
PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
L2RDH_VALGRIND

AC_CONFIG_FILES([GNUmakefile])
AC_OUTPUT
