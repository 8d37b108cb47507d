/* Makes one chosen allocation fail. Link failing_allocator.c with $(WRAP_ALLOCATOR). */
#ifndef TESTS_FAILING_ALLOCATOR_H
#define TESTS_FAILING_ALLOCATOR_H

#include <stdbool.h>

/* Lets this many of the thread's allocations succeed, and fails the next. */
void fail_allocation_after(long successes);

/* Ends the trial, and tells whether it came to the failure. */
bool allocation_failed(void);

#endif
