# Finds what the Valgrind tool needs to build out of tree.
AC_DEFUN([L2RDH_VALGRIND], [])
