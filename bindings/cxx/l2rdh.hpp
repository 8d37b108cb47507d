/**
 * @file
 * @brief libl2rdh for C++17: move-only owners of the C handles, with exceptions for statuses.
 *
 * Each call does what its C namesake does, under the same thread rules. `get()` lends the C handle.
 * An object that was moved from is empty: calls on it throw, or give 0 where C's getters do. Only
 * code that uses Trace needs to link libl2rdh-trace.
 */
#ifndef L2RDH_HPP
#define L2RDH_HPP

#include <l2rdh.h>
#include <l2rdh/trace.h>

#include <algorithm>
#include <array>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace l2rdh {

using Access = l2rdh_access;
using Cache = l2rdh_cache;
using Kind = l2rdh_kind;
using Method = l2rdh_method;

/** A failed call, with the library's message. */
class Error : public std::runtime_error {
public:
    Error(l2rdh_status status, const std::string &message) : std::runtime_error(message), status_(status) {}
    l2rdh_status status() const noexcept { return status_; }

private:
    l2rdh_status status_;
};

namespace detail {

[[noreturn]] inline void fail(l2rdh_status status, const char *message = nullptr) {
    throw Error(status, message ? message : l2rdh_status_message(status));
}

inline void check(l2rdh_status status) {
    if (status != L2RDH_OK) fail(status);
}

/* Calls a C function, with an l2rdh_error if it takes one. */
template <class Function, class... Args> void call(Function function, Args... args) {
    if constexpr (std::is_invocable_v<Function, Args...>) {
        check(function(args...));
    } else {
        l2rdh_error error{};
        if (const l2rdh_status status = function(args..., &error); status && status != L2RDH_END)
            fail(status, error.message);
    }
}

/* Gives what a C function writes through the parameter after these. */
template <class Value, class... Args> Value output(Args... args) {
    Value value{};
    call(args..., &value);
    return value;
}

/* The same for a new handle, which gets its owner. */
template <class Object, class... Args> Object make(Args... args) {
    return Object(output<typename Object::Handle *>(args...));
}

template <class Function, class... Args> std::optional<double> metric(Function function, Args... args) {
    double value = 0;
    const l2rdh_status status = function(args..., &value);
    if (status == L2RDH_ERROR_UNAVAILABLE) return std::nullopt;
    check(status);
    return value;
}

inline const char *c_string(const std::string &text) {
    if (text.find('\0') != std::string::npos)
        fail(L2RDH_ERROR_ARGUMENT, "a path, a format or a cache spec holds a NUL character");
    return text.c_str();
}

template <class Value> const Value &present(const Value *value) {
    if (!value) fail(L2RDH_ERROR_ARGUMENT, "the object was moved from");
    return *value;
}

inline std::optional<Cache> maybe(const Cache *cache) { return cache ? std::optional(*cache) : std::nullopt; }

/* The cutoff for so many bins or rows; 0, which C refuses, if there is none. */
inline uint32_t cutoff(size_t count) { return count - 1 < UINT32_MAX ? static_cast<uint32_t>(count - 1) : 0; }

template <class Batch> using Contiguous = decltype(std::data(std::declval<const Batch &>()));

template <class Type, void (*Free)(Type *)> class Owner {
public:
    using Handle = Type;
    /** Takes over a handle that the C API made. */
    explicit Owner(Handle *handle) noexcept : handle_(handle) {}
    const Handle *get() const noexcept { return handle_.get(); }
    Handle *get() noexcept { return handle_.get(); }

protected:
    template <class... Args> static Handle *create(Args... args) { return output<Handle *>(args...); }
    template <class Function, class... Args> void run(Function function, Args... args) {
        call(function, get(), args...);
    }

private:
    struct Deleter {
        void operator()(Handle *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<Handle, Deleter> handle_;
};

} // namespace detail

/** Lists the caches that a spec such as "64K..4M:4,8:lru,random" names. */
inline std::vector<Cache> parse_caches(const std::string &spec, uint32_t line_size = 64) {
    const char *text = detail::c_string(spec);
    std::vector<Cache> caches(detail::output<size_t>(l2rdh_cache_parse, text, line_size, nullptr, 0U));
    detail::output<size_t>(l2rdh_cache_parse, text, line_size, caches.data(), caches.size());
    return caches;
}

/** Reads a spec that names one cache. */
inline Cache parse_cache(const std::string &spec, uint32_t line_size = 64) {
    const std::vector<Cache> caches = parse_caches(spec, line_size);
    if (caches.size() != 1) throw Error(L2RDH_ERROR_ARGUMENT, "'" + spec + "' names more than one cache");
    return caches[0];
}

/** Settings for a Profiler or a Simulator. The line size comes first, as specs depend on it. */
class Config : public detail::Owner<l2rdh_config, l2rdh_config_free> {
public:
    explicit Config(uint32_t line_size = 64) : Owner(create(l2rdh_config_new)) {
        set(l2rdh_config_set_line_size, line_size);
    }
    uint32_t line_size() const noexcept { return l2rdh_config_line_size(get()); }
    Config &l1(const Cache &cache) { return set(l2rdh_config_set_l1, &cache); }
    Config &l1(const std::string &spec) { return l1(parse_cache(spec, line_size())); }
    Config &l1i(const Cache &cache) { return set(l2rdh_config_set_l1i, &cache); }
    Config &l1i(const std::string &spec) { return l1i(parse_cache(spec, line_size())); }
    Config &write_backs(l2rdh_write_backs when) { return set(l2rdh_config_set_write_backs, when); }
    Config &cutoff(uint32_t last_bin) { return set(l2rdh_config_set_cutoff, last_bin); }
    Config &track(const Cache &l2) { return set(l2rdh_config_track, l2.sets, l2.ways); }
    Config &track(const std::string &spec) {
        for (const Cache &l2 : parse_caches(spec, line_size())) track(l2);
        return *this;
    }
    Config &clear_tracked() { return set(l2rdh_config_clear_tracked); }
    Config &memory_limit(uint64_t bytes) { return set(l2rdh_config_set_memory_limit, bytes); }
    Config &threads(uint32_t most) { return set(l2rdh_config_set_threads, most); }
    Config &portable(bool on = true) { return set(l2rdh_config_set_portable, on); }
    Config &seed(uint64_t value) { return set(l2rdh_config_set_seed, value); }
    Config &unified(bool on = true) { return set(l2rdh_config_set_unified, on); }
    Config &inclusive(bool on = true) { return set(l2rdh_config_set_inclusive, on); }

private:
    template <class Setter, class... Values> Config &set(Setter setter, Values... values) {
        run(setter, values...);
        return *this;
    }
};

/** Counts by distance, the last bin meaning "the cutoff or more", and the cold references. */
class Histogram : public detail::Owner<l2rdh_histogram, l2rdh_histogram_free> {
public:
    using Owner::Owner;
    explicit Histogram(const std::vector<double> &bins, double cold = 0)
        : Owner(create(l2rdh_histogram_new, detail::cutoff(bins.size()))) {
        run(l2rdh_histogram_set_bins, 0U, bins.data(), bins.size());
        run(l2rdh_histogram_set_cold, cold);
    }
    /** Copies a histogram that something else owns. */
    static Histogram copy(const l2rdh_histogram *from) { return Histogram(read(from), l2rdh_histogram_cold(from)); }
    uint32_t cutoff() const noexcept { return l2rdh_histogram_cutoff(get()); }
    std::vector<double> bins() const { return read(get()); }
    double cold() const noexcept { return l2rdh_histogram_cold(get()); }
    double total() const noexcept { return l2rdh_histogram_total(get()); }

private:
    static std::vector<double> read(const l2rdh_histogram *from) {
        const double *first = &detail::present(l2rdh_histogram_bins(from));
        return {first, first + l2rdh_histogram_cutoff(from) + 1};
    }
};

/** RST or Hit-RDH: row `r` has columns 0 to `r`. */
class Table : public detail::Owner<l2rdh_table, l2rdh_table_free> {
public:
    using Owner::Owner;
    explicit Table(const std::vector<std::vector<double>> &rows)
        : Owner(create(l2rdh_table_new, detail::cutoff(rows.size()))) {
        for (uint32_t index = 0; index < rows.size(); index++) set_row(index, rows[index]);
    }
    /** Copies a table that something else owns. */
    static Table copy(const l2rdh_table *from) {
        Table table(create(l2rdh_table_new, l2rdh_table_cutoff(from)));
        for (uint32_t index = 0; index <= table.cutoff(); index++) table.set_row(index, read(from, index));
        return table;
    }
    uint32_t cutoff() const noexcept { return l2rdh_table_cutoff(get()); }
    std::vector<double> row(uint32_t index) const { return read(get(), index); }
    void set_row(uint32_t index, const std::vector<double> &values) {
        run(l2rdh_table_set_row, index, values.data(), values.size());
    }
    Table normalize() const { return detail::make<Table>(l2rdh_table_normalize, get()); }

private:
    static std::vector<double> read(const l2rdh_table *from, uint32_t index) {
        std::vector<double> values(std::min(index, l2rdh_table_cutoff(from)) + size_t{1});
        detail::check(l2rdh_table_get_row(from, index, values.data(), values.size()));
        return values;
    }
};

/** One L2's figures: a plain value that depends on no other object. */
class Result {
public:
    /** Copies a row. */
    Result(const l2rdh_results *results, size_t row)
        : l2_(detail::maybe(l2rdh_results_l2(results, row))), method_(l2rdh_results_method(results, row)) {
        for (int i = 0; l2rdh_metric_name(l2rdh_metric(i)); i++)
            values_.push_back(detail::metric(l2rdh_results_get, results, row, l2rdh_metric(i)));
    }
    /** Nothing for an L1 that was simulated alone. */
    std::optional<Cache> l2() const noexcept { return l2_; }
    Method method() const noexcept { return method_; }
    /** Nothing if the figure was not measured. */
    std::optional<double> metric(l2rdh_metric which) const noexcept {
        return static_cast<size_t>(which) < values_.size() ? values_[which] : std::nullopt;
    }
    double accesses() const { return need(L2RDH_METRIC_ACCESSES); }
    double l1_misses() const { return need(L2RDH_METRIC_L1_MISSES); }
    double l2_accesses() const { return need(L2RDH_METRIC_L2_ACCESSES); }
    double l2_misses() const { return need(L2RDH_METRIC_L2_MISSES); }
    double l2_miss_rate() const { return need(L2RDH_METRIC_L2_MISS_RATE); }
    double global_miss_rate() const { return need(L2RDH_METRIC_GLOBAL_MISS_RATE); }

private:
    double need(l2rdh_metric which) const {
        if (const std::optional<double> value = metric(which)) return *value;
        detail::fail(L2RDH_ERROR_UNAVAILABLE);
    }
    std::optional<Cache> l2_;
    Method method_;
    std::vector<std::optional<double>> values_;
};

namespace detail {

inline std::vector<Result> rows(l2rdh_results *results) {
    const Owner<l2rdh_results, l2rdh_results_free> owner(results);
    std::vector<Result> copies;
    for (size_t row = 0; row < l2rdh_results_count(results); row++) copies.emplace_back(results, row);
    return copies;
}

} // namespace detail

/** The counts of one run for one L1. All that it gives out is a copy. */
class Profile : public detail::Owner<l2rdh_profile, l2rdh_profile_free> {
public:
    using Owner::Owner;
    static Profile load(const std::string &path) { return Profile(create(l2rdh_profile_load, detail::c_string(path))); }
    static Profile decode(const void *data, size_t size) { return Profile(create(l2rdh_profile_decode, data, size)); }
    /** Adds profiles up. `weights` is empty, or has a factor for each. */
    static Profile merge(const std::vector<std::reference_wrapper<const Profile>> &profiles,
                         const std::vector<double> &weights = {}) {
        if (!weights.empty() && weights.size() != profiles.size())
            detail::fail(L2RDH_ERROR_ARGUMENT, "profiles and weights differ in number");
        std::vector<const l2rdh_profile *> handles(profiles.size());
        for (size_t i = 0; i < handles.size(); i++) handles[i] = profiles[i].get().get();
        return Profile(
            create(l2rdh_profile_merge, handles.data(), weights.empty() ? nullptr : weights.data(), handles.size()));
    }
    void save(const std::string &path) const { detail::call(l2rdh_profile_save, get(), detail::c_string(path)); }
    std::vector<unsigned char> encode() const {
        std::vector<unsigned char> data(detail::output<size_t>(l2rdh_profile_encode, get(), nullptr, 0U));
        detail::output<size_t>(l2rdh_profile_encode, get(), data.data(), data.size());
        return data;
    }

    uint32_t line_size() const noexcept { return l2rdh_config_line_size(config()); }
    uint32_t cutoff() const noexcept { return l2rdh_config_cutoff(config()); }
    l2rdh_write_backs write_backs() const noexcept { return l2rdh_config_write_backs(config()); }
    Cache l1() const { return detail::present(l2rdh_config_l1(config())); }
    std::optional<Cache> l1i() const { return detail::maybe(l2rdh_config_l1i(config())); }
    std::vector<Cache> tracked() const {
        std::vector<Cache> caches;
        while (const Cache *cache = l2rdh_config_tracked(config(), caches.size())) caches.push_back(*cache);
        return caches;
    }
    /** Nothing if the figure was not measured, or depends on an L2. */
    std::optional<double> metric(l2rdh_metric which) const { return detail::metric(l2rdh_profile_get, get(), which); }
    Histogram l1_rdh() const { return Histogram::copy(l2rdh_profile_l1_rdh(get())); }
    Histogram l1_sdh() const { return Histogram::copy(l2rdh_profile_l1_sdh(get())); }
    Table rst() const { return Table::copy(l2rdh_profile_rst(get())); }
    Table hit_rdh() const { return Table::copy(l2rdh_profile_hit_rdh(get())); }

    std::vector<Result> sweep(const std::vector<Cache> &l2s, Method method = L2RDH_METHOD_AUTO) const {
        return detail::rows(detail::output<l2rdh_results *>(l2rdh_predict, get(), l2s.data(), l2s.size(), method));
    }
    std::vector<Result> sweep(const std::string &spec, Method method = L2RDH_METHOD_AUTO) const {
        return sweep(parse_caches(spec, line_size()), method);
    }
    Result predict(const Cache &l2, Method method = L2RDH_METHOD_AUTO) const {
        return sweep(std::vector<Cache>{l2}, method)[0];
    }
    Result predict(const std::string &spec, Method method = L2RDH_METHOD_AUTO) const {
        return predict(parse_cache(spec, line_size()), method);
    }
    /** Tells which method predict() would use, or throws as it would. */
    Method predict_method(const Cache &l2, Method method = L2RDH_METHOD_AUTO) const {
        return detail::output<Method>(l2rdh_predict_method, get(), &l2, method);
    }
    Histogram l2_rdh(uint64_t sets, Method method = L2RDH_METHOD_AUTO) const {
        return l2_histogram(l2rdh_predict_rdh, sets, method);
    }
    Histogram l2_sdh(uint64_t sets, Method method = L2RDH_METHOD_AUTO) const {
        return l2_histogram(l2rdh_predict_sdh, sets, method);
    }

private:
    const l2rdh_config *config() const noexcept { return l2rdh_profile_config(get()); }
    template <class Function> Histogram l2_histogram(Function function, uint64_t sets, Method method) const {
        l2rdh_histogram *histogram = nullptr;
        detail::call(function, get(), sets, method, &histogram, nullptr);
        return Histogram(histogram);
    }
};

/** The single pass over a program's addresses. */
class Profiler : public detail::Owner<l2rdh_profiler, l2rdh_profiler_free> {
public:
    using MissCallback = std::function<void(uint64_t address, Kind kind)>;

    explicit Profiler(const Config &config = Config())
        : Owner(create(l2rdh_profiler_new, &detail::present(config.get()))) {}
    /** Feeds a one-byte load. */
    void feed(uint64_t address) { feed_one(l2rdh_profiler_feed_address, address); }
    void feed(uint64_t address, uint32_t size, Kind kind) { feed_one(l2rdh_profiler_feed_access, address, size, kind); }
    /** If given, `fed` receives how many were counted, even when the call throws. */
    void feed(const uint64_t *addresses, size_t count, size_t *fed = nullptr) {
        settle(l2rdh_profiler_feed_addresses(get(), addresses, count, fed));
    }
    void feed(const Access *accesses, size_t count, size_t *fed = nullptr) {
        settle(l2rdh_profiler_feed_accesses(get(), accesses, count, fed));
    }
    /** Feeds a std::vector, a std::array or the like, of addresses or of accesses. */
    template <class Batch, class = detail::Contiguous<Batch>> void feed(const Batch &batch) {
        feed(std::data(batch), std::size(batch));
    }
    Profile snapshot() { return detail::make<Profile>(l2rdh_profiler_snapshot, get()); }
    void reset_counts() { run(l2rdh_profiler_reset_counts); }
    /** Reports each L1 miss; nullptr stops that. If it throws, feed() ends its batch without it, then rethrows. */
    void on_miss(MissCallback callback) {
        auto hook = callback ? std::make_unique<Hook>(Hook{std::move(callback), nullptr}) : nullptr;
        run(l2rdh_profiler_set_miss_callback, hook ? deliver : nullptr, hook.get());
        hook_ = std::move(hook);
        direct_.reset(hook_ ? nullptr : get());
    }

private:
    /* On the heap, so that C's pointer to it survives a move. */
    struct Hook {
        MissCallback callback;
        std::exception_ptr thrown;
    };
    static void deliver(void *context, uint64_t address, Kind kind) noexcept {
        Hook &hook = *static_cast<Hook *>(context);
        try {
            if (!hook.thrown) hook.callback(address, kind);
        } catch (...) {
            hook.thrown = std::current_exception();
        }
    }
    /* C refuses the null `direct_` of a hooked profiler, so the usual path tests nothing but the status. */
    template <class Function, class... Args> void feed_one(Function function, Args... args) {
        const l2rdh_status status = function(direct_.get(), args...);
        if (status != L2RDH_OK) settle(hook_ ? function(get(), args...) : status);
    }
    [[gnu::cold, gnu::noinline]] void settle(l2rdh_status status) {
        if (hook_ && hook_->thrown) std::rethrow_exception(std::exchange(hook_->thrown, nullptr));
        detail::check(status);
    }
    std::unique_ptr<Hook> hook_;
    /* Owns nothing, but a move empties it. */
    std::unique_ptr<Handle, void (*)(Handle *)> direct_{get(), [](Handle *) {}};
};

/** An L1 alone, or over any number of alternative L2s. It is fed as a Profiler is. */
class Simulator : public detail::Owner<l2rdh_simulator, l2rdh_simulator_free> {
public:
    explicit Simulator(const Config &config, const std::vector<Cache> &l2s = {})
        : Owner(create(l2rdh_simulator_new, &detail::present(config.get()), l2s.data(), l2s.size())) {}
    Simulator(const Config &config, const std::string &l2s)
        : Simulator(config, parse_caches(l2s, config.line_size())) {}
    void feed(uint64_t address) { feed(&address, 1); }
    void feed(uint64_t address, uint32_t size, Kind kind) {
        feed(std::array{Access{address, size, static_cast<uint16_t>(kind), 0}});
    }
    void feed(const uint64_t *addresses, size_t count, size_t *fed = nullptr) {
        run(l2rdh_simulator_feed_addresses, addresses, count, fed);
    }
    void feed(const Access *accesses, size_t count, size_t *fed = nullptr) {
        run(l2rdh_simulator_feed_accesses, accesses, count, fed);
    }
    template <class Batch, class = detail::Contiguous<Batch>> void feed(const Batch &batch) {
        feed(std::data(batch), std::size(batch));
    }
    void flush() { run(l2rdh_simulator_flush); }
    std::vector<Result> snapshot() const {
        return detail::rows(detail::output<l2rdh_results *>(l2rdh_simulator_snapshot, get()));
    }
    void reset_counts() { run(l2rdh_simulator_reset_counts); }
};

/** The pure functions of l2rdh/model.h. */
namespace model {

inline Histogram miss_rdh(const Histogram &rdh, const Table &rst, uint32_t l1_ways) {
    return detail::make<Histogram>(l2rdh_model_miss_rdh, rdh.get(), rst.get(), l1_ways);
}

inline Histogram migrate(const Histogram &misses, const Table &hit_rdh) {
    return detail::make<Histogram>(l2rdh_model_migrate, misses.get(), hit_rdh.get());
}

inline Histogram adjust_sets(const Histogram &rdh, uint64_t l1_sets, uint64_t l2_sets) {
    return detail::make<Histogram>(l2rdh_model_adjust_sets, rdh.get(), l1_sets, l2_sets);
}

inline double statstack(const Histogram &rdh, uint32_t ways) {
    double rate = 0;
    detail::check(l2rdh_model_statstack(rdh.get(), ways, &rate, nullptr));
    return rate;
}

/** The stack distances that StatStack expects, which depend on no way count. */
inline Histogram expected_sdh(const Histogram &rdh) {
    double rate = 0;
    return detail::make<Histogram>(l2rdh_model_statstack, rdh.get(), 1U, &rate);
}

inline double statcache(const Histogram &rdh, uint32_t ways) {
    return detail::output<double>(l2rdh_model_statcache, rdh.get(), ways);
}

inline double histogram_error(const Histogram &estimate, const Histogram &truth) {
    return detail::output<double>(l2rdh_model_histogram_error, estimate.get(), truth.get());
}

inline double mean_error(const std::vector<double> &estimates, const std::vector<double> &truths) {
    if (estimates.size() != truths.size()) detail::fail(L2RDH_ERROR_ARGUMENT, "estimates and truths differ in number");
    return detail::output<double>(l2rdh_model_mean_error, estimates.data(), truths.data(), truths.size());
}

} // namespace model

/** An open trace file, from libl2rdh-trace. */
class Trace : public detail::Owner<l2rdh_trace, l2rdh_trace_free> {
public:
    using Owner::Owner;
    /** An empty `format` is detected. */
    explicit Trace(const std::string &path, const std::string &format = "", bool skip_bad = false, uint32_t threads = 1)
        : Owner(create(l2rdh_trace_new)) {
        if (!format.empty()) run(l2rdh_trace_set_format, detail::c_string(format));
        run(l2rdh_trace_set_skip_bad, skip_bad);
        run(l2rdh_trace_set_threads, threads);
        run(l2rdh_trace_open, detail::c_string(path));
    }
    std::string format() const { return &detail::present(l2rdh_trace_format(get())); }
    std::string compression() const { return &detail::present(l2rdh_trace_compression(get())); }
    uint64_t counter(l2rdh_trace_counter which) const {
        return detail::output<uint64_t>(l2rdh_trace_get, get(), which);
    }
    /** Gives how many accesses were read: 0 at the end. */
    size_t read(Access *accesses, size_t capacity) {
        return detail::output<size_t>(l2rdh_trace_read, get(), accesses, capacity);
    }
    /** Feeds the rest of the trace to a Profiler or a Simulator. */
    template <class Consumer> void feed_to(Consumer &consumer) {
        std::vector<Access> batch(4096);
        while (const size_t count = read(batch.data(), batch.size())) consumer.feed(batch.data(), count);
    }
};

} // namespace l2rdh

#endif
