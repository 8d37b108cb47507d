/* A record for every line ever seen, and the hash index that finds it. */
#ifndef L2RDH_PROFILER_LINES_H
#define L2RDH_PROFILER_LINES_H

#include "profiler/budget.h"
#include "profiler/cpu.h"

enum {
    L2_BLOCK_BITS = 13,
    L2_MOST_LINES = 1 << 30
};

/* With the default sweep's nine stamps, a record is one cache line. The middle three fields are
 * written when the line leaves the data cache, in terms of its set there. */
struct l2_record {
    uint64_t line;
    uint64_t clock;     /* of its last reference */
    uint64_t evicted;   /* the number of the miss that evicted it; 0 if none has */
    uint32_t outlasted; /* the misses between the two, at most the cutoff */
    uint32_t stamps[];  /* for each level of the sweep, the set's clock after its last reference */
};

/* An id of 0 marks a free slot. */
struct l2_slot {
    uint32_t hash, id;
};

/* Ids count from 1. Records lie in blocks, so they never move. The index probes linearly from the
 * hash's top bits, and is at most half full. */
struct l2_lines {
    struct l2_slot *slots;
    uint32_t slot_bits;
    uint32_t count;
    size_t record_size;
    char **blocks;
    size_t block_count, block_capacity;
};

void l2_lines_init(struct l2_lines *lines, size_t levels);

/* Makes sure that `more` lines can be added. */
l2rdh_status l2_lines_reserve(struct l2_lines *lines, uint64_t more, struct l2_budget *budget);

L2_INLINE uint32_t l2_line_hash(uint64_t line)
{
    return (uint32_t)(l2_scramble(line) >> 32);
}

L2_INLINE struct l2_slot *l2_lines_home(const struct l2_lines *lines, uint32_t hash)
{
    return &lines->slots[hash >> (32 - lines->slot_bits)];
}

L2_INLINE struct l2_record *l2_lines_record(const struct l2_lines *lines, uint32_t id)
{
    size_t place = id & ((1U << L2_BLOCK_BITS) - 1);
    return (void *)(lines->blocks[id >> L2_BLOCK_BITS] + place * lines->record_size);
}

/* Finds a line's record, or gives it the next one. */
L2_INLINE struct l2_record *l2_lines_intern(struct l2_lines *lines, uint64_t line, uint32_t hash)
{
    uint32_t mask = (1U << lines->slot_bits) - 1;
    for (uint32_t place = hash >> (32 - lines->slot_bits);; place = (place + 1) & mask) {
        struct l2_slot *slot = &lines->slots[place];
        if (!slot->id) {
            *slot = (struct l2_slot){hash, ++lines->count};
            l2_lines_record(lines, lines->count)->line = line;
            return l2_lines_record(lines, lines->count);
        }
        if (slot->hash == hash && l2_lines_record(lines, slot->id)->line == line)
            return l2_lines_record(lines, slot->id);
    }
}

#endif
