// Times one way of feeding a file of addresses, and prints its CPU seconds and the L1 misses.
#include <l2rdh.hpp>

#include <cstdio>
#include <ctime>
#include <fstream>
#include <map>

namespace {

using Addresses = std::vector<uint64_t>;

bool c_batch(l2rdh::Profiler &profiler, const Addresses &addresses) {
    return l2rdh_profiler_feed_addresses(profiler.get(), addresses.data(), addresses.size(), nullptr) == L2RDH_OK;
}

bool c_single(l2rdh::Profiler &profiler, const Addresses &addresses) {
    l2rdh_profiler *handle = profiler.get();
    for (const uint64_t address : addresses)
        if (l2rdh_profiler_feed_address(handle, address) != L2RDH_OK) return false;
    return true;
}

bool cxx_single(l2rdh::Profiler &profiler, const Addresses &addresses) {
    for (const uint64_t address : addresses) profiler.feed(address);
    return true;
}

Addresses read(const char *path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    file.exceptions(std::ios::failbit);
    Addresses addresses(static_cast<size_t>(file.tellg()) / sizeof(uint64_t));
    file.seekg(0).read(reinterpret_cast<char *>(addresses.data()),
                       static_cast<std::streamsize>(addresses.size() * sizeof(uint64_t)));
    return addresses;
}

} // namespace

int main(int argc, char **argv) try {
    const std::map<std::string, decltype(&c_batch)> ways = {
        {"c-batch", c_batch}, {"c-single", c_single}, {"cxx-single", cxx_single}};
    if (argc != 3 || !ways.count(argv[1])) throw std::invalid_argument("usage: feed c-batch|c-single|cxx-single FILE");
    const Addresses addresses = read(argv[2]);
    l2rdh::Profiler profiler;
    const std::clock_t start = std::clock();
    if (!ways.at(argv[1])(profiler, addresses)) throw std::runtime_error("feeding failed");
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    std::printf("%f %.0f\n", seconds, profiler.snapshot().metric(L2RDH_METRIC_L1_MISSES).value());
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
