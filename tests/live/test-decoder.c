/* What a real run seldom or never shows: a cut word, and a tool from another release. */
#include "support.h"

#include "l2rdh/live/decoder.h"
#include "valgrind/wire.h"

#include <unistd.h>

static live_decoder decoder;

/* Passes the words through a pipe, `piece` bytes at a time, and takes one access at a time. */
static size_t decode(const uint64_t *words, size_t count, size_t piece, l2rdh_access *accesses)
{
    int ends[2];
    size_t taken = 0, bytes = count * sizeof *words;
    decoder = (live_decoder){0};
    ck_assert_int_eq(pipe(ends), 0);
    for (size_t at = 0; at < bytes; at += piece) {
        size_t length = piece < bytes - at ? piece : bytes - at;
        ck_assert_int_eq(write(ends[1], (const char *)words + at, length), (ssize_t)length);
        ck_assert_int_eq(live_decoder_fill(&decoder, ends[0]), (ssize_t)length);
        while (live_decoder_take(&decoder, &accesses[taken], 1))
            taken++;
    }
    close(ends[0]);
    close(ends[1]);
    return taken;
}

START_TEST(words_survive_any_cut)
{
    static const uint64_t words[] = {WIRE_WORD(WIRE_VERSION, WIRE_START, WIRE_EVENT),
                                     WIRE_WORD(0x401000, 15, WIRE_FETCH),
                                     WIRE_WORD(0xfffffffffffff0, 8, WIRE_LOAD),
                                     WIRE_WORD(464, WIRE_SIZE, WIRE_EVENT),
                                     WIRE_WORD(0x1000, 0, WIRE_STORE),
                                     WIRE_WORD(7, WIRE_INSTRUCTIONS, WIRE_EVENT),
                                     WIRE_WORD(0, WIRE_FINISH, WIRE_EVENT)};
    static const l2rdh_access expected[] = {{0x401000, 15, L2RDH_KIND_FETCH, 0},
                                            {0xfffffffffffff0, 8, L2RDH_KIND_LOAD, 0},
                                            {0x1000, 464, L2RDH_KIND_STORE, 0},
                                            {0, 7, L2RDH_KIND_INSTRUCTIONS, 0}};
    l2rdh_access accesses[LENGTH(words) + 1];
    ck_assert_uint_eq(decode(words, LENGTH(words), (size_t)_i, accesses), LENGTH(expected));
    ck_assert_mem_eq(accesses, expected, sizeof expected);
    ck_assert(decoder.finished && !decoder.foreign);
}
END_TEST

START_TEST(another_release_is_noticed)
{
    static const uint64_t words[] = {WIRE_WORD(WIRE_VERSION + 1, WIRE_START, WIRE_EVENT),
                                     WIRE_WORD(0, WIRE_MAX_DETAIL, WIRE_EVENT)};
    l2rdh_access accesses[2];
    ck_assert_uint_eq(decode(&words[_i], 1, sizeof *words, accesses), 0);
    ck_assert(decoder.foreign);
}
END_TEST

int main(void)
{
    Suite *suite = suite_create("live");
    TCase *test_case = add_case(suite, "decoder");
    tcase_add_loop_test(test_case, words_survive_any_cut, 1, 18);
    tcase_add_loop_test(test_case, another_release_is_noticed, 0, 2);
    return run_suites(srunner_create(suite));
}
