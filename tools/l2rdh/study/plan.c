#include "study/plan.h"

#include "args/values.h"
#include "base/message.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_L1 "32K:4"

/* Table 1 of the paper. */
static const struct {
    const char *l1, *l2s;
} paper_configurations[] = {
    {"16K:2", "64K,128K:8:lru,random"},
    {"32K:4", "128K,512K:16:lru,random"},
};

static bool same_cache(const l2rdh_cache *one, const l2rdh_cache *other)
{
    return one && other && !memcmp(one, other, sizeof *one);
}

void caches_append(struct caches *caches, const l2rdh_cache *cache)
{
    caches->items = grow(caches->items, caches->count, caches->count + 1, sizeof *cache);
    caches->items[caches->count++] = *cache;
}

static void add_once(struct caches *caches, const l2rdh_cache *cache)
{
    for (size_t i = 0; i < caches->count; i++)
        if (same_cache(&caches->items[i], cache))
            return;
    caches_append(caches, cache);
}

static int check_policy(const struct options *options, enum option option, const char *spec,
                        l2rdh_policy policy)
{
    l2rdh_policy last_modelled = option == OPTION_L2 ? L2RDH_POLICY_RANDOM : L2RDH_POLICY_LRU;
    if (policy <= last_modelled || options->command == COMMAND_SIMULATE)
        return 0;
    return misuse("--%s %s: there is no model of %s replacement%s; use 'l2rdh simulate'",
                  option_table[option].name, spec, l2rdh_policy_name(policy),
                  option == OPTION_L2 ? "" : " in an L1");
}

static int add_spec(const struct options *options, enum option option, const char *spec,
                    uint32_t line_size, struct caches *caches)
{
    size_t count;
    l2rdh_error error;
    if (l2rdh_cache_parse(spec, line_size, NULL, 0, &count, &error))
        return misuse("--%s: %s", option_table[option].name, error.message);
    l2rdh_cache *named = grow(NULL, 0, count, sizeof *named);
    int status = check(l2rdh_cache_parse(spec, line_size, named, count, &count, &error), &error);
    for (size_t i = 0; !status && i < count; i++) {
        status = check_policy(options, option, spec, (l2rdh_policy)named[i].policy);
        add_once(caches, &named[i]);
    }
    free(named);
    return status;
}

static const struct words *specs_of(const struct options *options, enum option option)
{
    return option == OPTION_L1 ? &options->l1 : option == OPTION_L2 ? &options->l2 : &options->l1i;
}

static int add_specs(const struct options *options, enum option option, uint32_t line_size,
                     struct caches *caches)
{
    const struct words *specs = specs_of(options, option);
    int status = 0;
    for (size_t i = 0; !status && i < specs->count; i++)
        status = add_spec(options, option, specs->items[i], line_size, caches);
    return status;
}

int plan_precheck(const struct options *options)
{
    static const enum option kinds[] = {OPTION_L1, OPTION_L1I, OPTION_L2};
    struct caches caches = {0};
    int status = 0;
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        const struct words *specs = specs_of(options, kinds[i]);
        for (size_t j = 0; !status && j < specs->count; j++) {
            size_t count;
            const char *spec = specs->items[j];
            bool fits_shorter_lines =
                l2rdh_cache_parse(spec, options->line_size, NULL, 0, &count, NULL) &&
                !l2rdh_cache_parse(spec, 1, NULL, 0, &count, NULL);
            if (options->given[OPTION_LINE] || !fits_shorter_lines)
                status = add_spec(options, kinds[i], spec, options->line_size, &caches);
        }
    }
    free(caches.items);
    return status;
}

void caches_add_sweep(struct caches *caches, uint32_t line_size, l2rdh_policy last)
{
    for (uint64_t size = 64 << 10; size <= 4 << 20; size *= 2) {
        for (uint32_t ways = 4; ways <= 16; ways *= 2) {
            for (l2rdh_policy policy = L2RDH_POLICY_LRU; policy <= last; policy++) {
                l2rdh_cache cache;
                if (!l2rdh_cache_from_size(size, ways, policy, line_size, &cache, NULL))
                    add_once(caches, &cache);
            }
        }
    }
}

static int add_l2s(const struct options *options, uint32_t line_size, size_t index,
                   struct lane *lane)
{
    if (options->given[OPTION_L2] || options->command == COMMAND_SIMULATE)
        return add_specs(options, OPTION_L2, line_size, &lane->l2s);
    if (options->command == COMMAND_HISTOGRAM) {
        caches_append(&lane->l2s, &(l2rdh_cache){.sets = lane->l1.sets, .ways = 32});
        return 0;
    }
    if (options->command != COMMAND_VALIDATE) {
        bool both = options->command == COMMAND_REPORT;
        caches_add_sweep(&lane->l2s, line_size, both ? L2RDH_POLICY_RANDOM : L2RDH_POLICY_LRU);
        return lane->l2s.count ? 0 : misuse("lines this long need an --l2");
    }

    int status = 0;
    for (size_t i = 0; !status && i < LENGTH(paper_configurations); i++)
        if (i == index || options->given[OPTION_L1])
            status =
                add_spec(options, OPTION_L2, paper_configurations[i].l2s, line_size, &lane->l2s);
    return status;
}

static int add_l1s(const struct options *options, uint32_t line_size, struct caches *l1s)
{
    if (options->given[OPTION_L1])
        return add_specs(options, OPTION_L1, line_size, l1s);
    if (options->command != COMMAND_VALIDATE || options->given[OPTION_L2])
        return add_spec(options, OPTION_L1, DEFAULT_L1, line_size, l1s);
    int status = 0;
    for (size_t i = 0; !status && i < LENGTH(paper_configurations); i++)
        status = add_spec(options, OPTION_L1, paper_configurations[i].l1, line_size, l1s);
    return status;
}

static int contradiction(enum option option, const char *measured)
{
    return misuse("--%s contradicts the saved profile, which has %s", option_table[option].name,
                  measured);
}

static int check_saved_cache(const struct options *options, enum option option,
                             const l2rdh_cache *saved, uint32_t line_size)
{
    struct caches named = {0};
    int status = add_specs(options, option, line_size, &named);
    if (!status && named.count && (named.count > 1 || !same_cache(named.items, saved)))
        status = contradiction(option, saved ? cache_text(saved, line_size).text : "none");
    free(named.items);
    return status;
}

static int check_saved(const struct options *options, const l2rdh_config *saved)
{
    const bool *given = options->given;
    uint32_t line_size = l2rdh_config_line_size(saved), cutoff = l2rdh_config_cutoff(saved);
    l2rdh_write_backs write_backs = l2rdh_config_write_backs(saved);
    if (given[OPTION_LINE] && options->line_size != line_size)
        return contradiction(OPTION_LINE, short_text("%" PRIu32, line_size).text);
    if (given[OPTION_CUTOFF] && options->cutoff != cutoff)
        return contradiction(OPTION_CUTOFF, short_text("%" PRIu32, cutoff).text);
    if (given[OPTION_WRITE_BACKS] && options->write_backs != write_backs)
        return contradiction(OPTION_WRITE_BACKS, values_write_backs(write_backs).text);
    int status = check_saved_cache(options, OPTION_L1, l2rdh_config_l1(saved), line_size);
    return status ? status
                  : check_saved_cache(options, OPTION_L1I, l2rdh_config_l1i(saved), line_size);
}

static int choose_l1i(struct plan *plan, const struct options *options)
{
    struct caches named = {0};
    int status = add_specs(options, OPTION_L1I, plan->line_size, &named);
    if (!status && named.count > 1)
        status = misuse("--l1i takes one cache, not %zu", named.count);
    if (!status && named.count)
        plan->l1i = named.items[0];
    free(named.items);
    return status;
}

int plan_make(struct plan *plan, const struct options *options, const l2rdh_config *saved)
{
    *plan = (struct plan){.line_size = saved ? l2rdh_config_line_size(saved) : options->line_size};
    struct caches l1s = {0};
    int status = saved ? check_saved(options, saved) : add_l1s(options, plan->line_size, &l1s);
    if (saved)
        caches_append(&l1s, l2rdh_config_l1(saved));
    if (!status)
        status = choose_l1i(plan, options);

    plan->lanes = grow(NULL, 0, l1s.count, sizeof *plan->lanes);
    plan->count = l1s.count;
    for (size_t i = 0; !status && i < l1s.count; i++) {
        plan->lanes[i].l1 = l1s.items[i];
        status = add_l2s(options, plan->line_size, i, &plan->lanes[i]);
    }
    free(l1s.items);
    return status;
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        free(plan->lanes[i].l2s.items);
    free(plan->lanes);
}
