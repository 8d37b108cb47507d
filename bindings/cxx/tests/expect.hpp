// What the C++ test programs share.
#ifndef BINDINGS_CXX_TESTS_EXPECT_HPP
#define BINDINGS_CXX_TESTS_EXPECT_HPP

#include <l2rdh.hpp>

#include "support.h"

#include <cstdio>
#include <cstring>
#include <unistd.h>

template <class Action> void expect_error(l2rdh_status status, Action action, const char *words = "") {
    try {
        action();
    } catch (const l2rdh::Error &error) {
        ck_assert_msg(error.status() == status && *error.what() && std::strstr(error.what(), words), "%d: %s",
                      error.status(), error.what());
        return;
    }
    ck_abort_msg("status %d was not thrown", status);
}

// A file in the working folder for the length of a test.
struct Scratch {
    std::string path = "cxx-test-XXXXXX";

    explicit Scratch(const std::string &content = "") {
        const int fd = mkstemp(path.data());
        ck_assert_int_eq(write(fd, content.data(), content.size()), static_cast<ssize_t>(content.size()));
        close(fd);
    }
    ~Scratch() { std::remove(path.c_str()); }
};

inline int run_tests(const char *name, std::initializer_list<const TTest *> tests) {
    Suite *suite = suite_create(name);
    TCase *test_case = add_case(suite, name);
    for (const TTest *test : tests) tcase_add_test(test_case, test);
    return run_suites(srunner_create(suite));
}

#endif
