// A toy machine whose load and store path reports to a profiler. It transposes a matrix once,
// and every L2 size is then answered from that one run.
#include <l2rdh.hpp>

#include <cstdio>
#include <cstring>

class Memory {
public:
    Memory(size_t bytes, l2rdh::Profiler &profiler) : bytes_(bytes), profiler_(profiler) {}

    double load(uint64_t address) {
        profiler_.feed(address, sizeof(double), L2RDH_KIND_LOAD);
        double value;
        std::memcpy(&value, &bytes_[address], sizeof value);
        return value;
    }

    void store(uint64_t address, double value) {
        profiler_.feed(address, sizeof(double), L2RDH_KIND_STORE);
        std::memcpy(&bytes_[address], &value, sizeof value);
    }

private:
    std::vector<unsigned char> bytes_;
    l2rdh::Profiler &profiler_;
};

int main() try {
    constexpr uint64_t side = 256, matrix = side * side * sizeof(double);
    l2rdh::Profiler profiler(l2rdh::Config().l1("32K:4"));
    Memory memory(2 * matrix, profiler);

    for (uint64_t row = 0; row < side; row++)
        for (uint64_t column = 0; column < side; column++)
            memory.store(matrix + (column * side + row) * sizeof(double),
                         memory.load((row * side + column) * sizeof(double)));

    for (const char *l2 : {"128K:8", "1M:8"})
        std::printf("%s misses %.0f times\n", l2, profiler.snapshot().predict(l2).l2_misses());
    return 0;
} catch (const l2rdh::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
