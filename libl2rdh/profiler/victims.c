#include "profiler/victims.h"

#include <string.h>

enum {
    FIRST_TIDY_AT = 8
};

bool l2_victims_init(struct l2_victims *victims, size_t sets, uint32_t cutoff,
                     struct l2_budget *budget)
{
    *victims = (struct l2_victims){.sets = sets, .cutoff = cutoff, .tidy_at = FIRST_TIDY_AT};
    victims->counts = l2_budget_take(budget, sets, sizeof(uint32_t));
    return victims->counts != NULL;
}

static bool grow(struct l2_victims *victims, size_t capacity, struct l2_budget *budget)
{
    struct l2_word *words = l2_budget_take(budget, victims->sets, capacity * sizeof *words);
    if (!words)
        return false;
    for (size_t set = 0; victims->words && set < victims->sets; set++)
        memcpy(&words[set * capacity], &victims->words[set * victims->capacity],
               victims->counts[set] * sizeof *words);
    l2_budget_return(budget, victims->words);
    victims->words = words;
    victims->capacity = capacity;
    return true;
}

l2rdh_status l2_victims_reserve(struct l2_victims *victims, uint64_t more, struct l2_budget *budget)
{
    /* Tidying should free a third of the words, so that it stays rare. */
    uint32_t tidy_at = victims->tidy_at;
    while (2 * tidy_at < 3 * victims->most_kept)
        tidy_at *= 2;
    /* At worst it frees none; but it never keeps more words than the cutoff. */
    size_t needed = tidy_at + (size_t)l2_min(more / 64, victims->cutoff) + 2;
    if (needed > victims->capacity && !grow(victims, needed | 1, budget))
        return budget->failure;
    victims->tidy_at = tidy_at;
    return L2RDH_OK;
}

/* A victim's depth only grows until it comes back, so one past the cutoff can be forgotten. */
static uint32_t tidy(struct l2_word *words, uint32_t count, uint32_t cutoff)
{
    uint32_t first = count;
    for (uint32_t place = count, later = 0; place-- > 0 && later < cutoff;) {
        later += l2_count_bits(words[place].bits);
        if (words[place].bits)
            words[--first] = words[place];
    }
    memmove(words, words + first, (count - first) * sizeof *words);
    return count - first;
}

uint32_t l2_victims_open_word(struct l2_victims victims, size_t set, uint64_t number)
{
    struct l2_word *words = &victims.words[set * victims.capacity];
    uint32_t count = victims.counts[set], kept = 0;
    if (count >= victims.tidy_at)
        count = kept = tidy(words, count, victims.cutoff);
    words[count] = (struct l2_word){.number = number};
    victims.counts[set] = count + 1;
    return kept;
}

size_t l2_victims_search(const struct l2_word *words, size_t count, uint64_t number)
{
    size_t place = 0;
    for (size_t left = count; left > 1; left -= left / 2)
        place += words[place + left / 2].number <= number ? left / 2 : 0;
    return words[place].number == number ? place : count;
}
