#include "simulator/hierarchy.h"

#include <stdlib.h>

/* Each level draws from a stream of its own, and every L2 from a copy of the same one, so that an
 * L2's result does not depend on its place in the list. */
#define L1_STREAM 0x5555555555555555U
#define L1I_STREAM 0xaaaaaaaaaaaaaaaaU

bool l2_hierarchy_init(struct l2_hierarchy *hierarchy, const l2rdh_config *config,
                       const l2rdh_cache *l2s, size_t count)
{
    *hierarchy = (struct l2_hierarchy){.write_backs = config->write_backs,
                                       .unified = config->unified,
                                       .inclusive = config->inclusive};
    if (!l2_store_init(&hierarchy->l1, &config->l1, config->seed ^ L1_STREAM))
        return false;
    if (config->l1i.sets &&
        !l2_store_init(&hierarchy->l1i, &config->l1i, config->seed ^ L1I_STREAM))
        return false;
    if (count && !(hierarchy->l2s = calloc(count, sizeof *hierarchy->l2s)))
        return false;
    hierarchy->l2_count = count;
    for (size_t i = 0; i < count; i++)
        if (!l2_store_init(&hierarchy->l2s[i].store, &l2s[i], config->seed))
            return false;
    return true;
}

void l2_hierarchy_release(struct l2_hierarchy *hierarchy)
{
    for (size_t i = 0; i < hierarchy->l2_count; i++)
        l2_store_release(&hierarchy->l2s[i].store);
    free(hierarchy->l2s);
    l2_store_release(&hierarchy->l1i);
    l2_store_release(&hierarchy->l1);
}

/* A dirty copy goes straight to memory with the L2's victim, so it is no write-back to the L2. */
static void invalidate(struct l2_store *l1, uint64_t line)
{
    struct l2_way *way = l1->ways ? l2_store_find(l1, line) : NULL;
    if (way)
        way->valid = way->dirty = false;
}

static void send_to_l2s(struct l2_hierarchy *hierarchy, uint64_t line, bool is_write_back)
{
    hierarchy->counts.write_backs += is_write_back;
    for (size_t i = 0; i < hierarchy->l2_count; i++) {
        struct l2_second_level *l2 = &hierarchy->l2s[i];
        struct l2_way *way = l2_store_find(&l2->store, line);
        if (way) {
            l2_store_touch(&l2->store, way);
            continue;
        }
        l2->misses += !is_write_back;
        l2->write_back_misses += is_write_back;
        way = l2_store_victim(&l2->store, line);
        if (hierarchy->inclusive && way->valid) {
            invalidate(&hierarchy->l1, way->line);
            invalidate(&hierarchy->l1i, way->line);
        }
        l2_store_fill(&l2->store, way, line);
    }
}

static void write_back(struct l2_hierarchy *hierarchy, struct l2_way *way)
{
    if (way->dirty)
        send_to_l2s(hierarchy, way->line, true);
    way->dirty = false;
}

/* Serves an L1 miss, and returns the way that now holds the line. An inclusive L2 goes first, since
 * its eviction may empty a way of the L1; the L1's victim is not known until then, so its
 * write-back always follows the fill. */
static struct l2_way *fill(struct l2_hierarchy *hierarchy, struct l2_store *l1, uint64_t line)
{
    bool l2_first = hierarchy->inclusive || hierarchy->write_backs != L2RDH_WRITE_BACKS_BEFORE_FILL;
    if (l2_first)
        send_to_l2s(hierarchy, line, false);
    struct l2_way *way = l2_store_victim(l1, line);
    write_back(hierarchy, way);
    if (!l2_first)
        send_to_l2s(hierarchy, line, false);
    l2_store_fill(l1, way, line);
    return way;
}

void l2_hierarchy_reference(struct l2_hierarchy *hierarchy, uint64_t line, l2rdh_kind kind)
{
    bool to_l1i = kind == L2RDH_KIND_FETCH && !hierarchy->unified;
    struct l2_store *l1 = to_l1i ? &hierarchy->l1i : &hierarchy->l1;
    struct l2_way *way = l2_store_find(l1, line);
    hierarchy->counts.references[kind]++;
    if (way) {
        l2_store_touch(l1, way);
    } else {
        hierarchy->counts.misses[kind]++;
        way = fill(hierarchy, l1, line);
    }
    if (kind == L2RDH_KIND_STORE && hierarchy->write_backs != L2RDH_WRITE_BACKS_NONE)
        way->dirty = true;
}

void l2_hierarchy_flush(struct l2_hierarchy *hierarchy)
{
    uint64_t lines = hierarchy->l1.shape.sets * hierarchy->l1.shape.ways;
    for (uint64_t i = 0; i < lines; i++)
        write_back(hierarchy, &hierarchy->l1.ways[i]);
}

void l2_hierarchy_reset_counts(struct l2_hierarchy *hierarchy)
{
    hierarchy->counts = (struct l2_l1_counts){0};
    for (size_t i = 0; i < hierarchy->l2_count; i++)
        hierarchy->l2s[i].misses = hierarchy->l2s[i].write_back_misses = 0;
}
