// The part of the C++ header that needs libl2rdh-trace.
#include <l2rdh.hpp>

#include "expect.hpp"

using namespace l2rdh;

START_TEST(a_trace_feeds_either_consumer) {
    std::string text;
    for (int pass = 0; pass < 5000; pass++) text += "r 0x1000\nw 0x2000\n";
    const Scratch file(text);
    Profiler profiler;
    Simulator simulator(Config(), "256K:8");
    Trace trace(file.path);
    trace.feed_to(profiler);
    Trace(file.path, trace.format()).feed_to(simulator);
    for (const Result &row : {profiler.snapshot().predict("256K:8"), simulator.snapshot()[0]})
        ck_assert(row.accesses() == 10000 && row.l2_misses() == 2);
    ck_assert(trace.compression() == "none" && trace.counter(L2RDH_TRACE_STORES) == 5000);
}
END_TEST

START_TEST(faults_are_thrown_or_counted) {
    std::string text;
    for (int line = 0; line < 99; line++) text += "r 0x1000\n";
    const Scratch file(text + "r 0xzz\nw 0x2000\n");
    Profiler profiler;
    expect_error(
        L2RDH_ERROR_CORRUPT, [&] { Trace(file.path).feed_to(profiler); }, "100");
    Trace lenient(file.path, "", true);
    lenient.feed_to(profiler);
    ck_assert(lenient.counter(L2RDH_TRACE_BAD_RECORDS) == 1);
    ck_assert(profiler.snapshot().metric(L2RDH_METRIC_ACCESSES) == 99 + 100);
    expect_error(
        L2RDH_ERROR_IO, [&] { Trace(file.path + ".absent"); }, ".absent");
    expect_error(
        L2RDH_ERROR_ARGUMENT, [&] { Trace(file.path, "no-such-format"); }, "lackey");
}
END_TEST

int main() { return run_tests("C++ traces", {a_trace_feeds_either_consumer, faults_are_thrown_or_counted}); }
