/* Caches are given as sets and ways. docs/simulator.md names the source of each trace. */
#include "published.h"

/* clang-format off */
#define IS(metric, value) {true, L2RDH_METRIC_##metric, (value)}

/* Dinero IV's own test, in three formats: 8 KiB, unified, with 16-byte lines. */
#define MM_RESULTS \
    {{.line_size = 16, .l1 = LRU(128, 4), .unified = true}, \
     .figures = {IS(ACCESSES, 265775), IS(L1_MISSES, 20248), IS(FETCH_MISSES, 620), \
                 IS(LOAD_MISSES, 18525), IS(STORE_MISSES, 1103)}}, \
    {{.line_size = 16, .l1 = {128, 4, L2RDH_POLICY_FIFO}, .unified = true}, \
     .figures = {IS(L1_MISSES, 24235)}}, \
    {{.line_size = 16, .l1 = LRU(1, 512), .unified = true}, .figures = {IS(L1_MISSES, 19452)}}
/* clang-format on */

const struct publication publications[] = {
    {"lackey/yi.trace",
     NULL,
     {{{.line_size = 16, .l1 = LRU(16, 2)}, .figures = {IS(ACCESSES, 4 + 5), IS(L1_MISSES, 5)}}}},
    {"lackey/trans.trace",
     NULL,
     {{{.line_size = 8, .l1 = LRU(4, 2)}, .figures = {IS(ACCESSES, 201 + 37), IS(L1_MISSES, 37)}}}},
    {"lackey/long.trace.gz",
     NULL,
     {{{.line_size = 32, .l1 = LRU(32, 1)},
       .figures = {IS(ACCESSES, 265189 + 21775), IS(L1_MISSES, 21775)}}}},

    {"dinero/mm.din.gz", NULL, {MM_RESULTS}},
    {"dinero/mm.bin.gz", "dinero-bin", {MM_RESULTS}},
    {"dinero/mm.xdin.gz",
     NULL,
     {MM_RESULTS,
      {{.line_size = 4, .l1 = LRU(2048, 1), .unified = true},
       .figures = {IS(ACCESSES, 342125), IS(L1_MISSES, 143686)}}}},
    {"dinero/094.fpppp.din.xz",
     NULL,
     {{{.line_size = 64,
        .l1 = LRU(512, 1),
        .l1i = LRU(512, 1),
        .write_backs = L2RDH_WRITE_BACKS_AFTER_FILL},
       .flush = true,
       .figures = {IS(FETCHES, 700500), IS(FETCH_MISSES, 7768), IS(LOADS, 202661),
                   IS(LOAD_MISSES, 2908), IS(STORES, 96839), IS(STORE_MISSES, 2467),
                   IS(L1_MISSES, 2908 + 2467), IS(WRITE_BACKS, 3065)}}}},

    {"course/gcc_trace.txt",
     NULL,
     {{{.line_size = 16, .l1 = LRU(64, 1), .write_backs = L2RDH_WRITE_BACKS_BEFORE_FILL},
       LRU(128, 4),
       .figures = {IS(LOAD_MISSES, 10728), IS(STORE_MISSES, 8493), IS(WRITE_BACKS, 9802),
                   IS(L2_ACCESSES, 19221), IS(L2_MISSES, 5945), IS(WRITE_BACK_MISSES, 0)}},
      /* Measured with Dinero IV, which fills first. */
      {{.line_size = 32, .l1 = LRU(16, 2), .write_backs = L2RDH_WRITE_BACKS_AFTER_FILL},
       LRU(64, 2),
       .flush = true,
       .figures = {IS(L2_ACCESSES, 15603), IS(L2_MISSES, 7194), IS(WRITE_BACK_MISSES, 734)}},
      /* The other order, from an independent model. */
      {{.line_size = 32, .l1 = LRU(16, 2), .write_backs = L2RDH_WRITE_BACKS_BEFORE_FILL},
       LRU(64, 2),
       .flush = true,
       .figures = {IS(L2_ACCESSES, 15603), IS(L2_MISSES, 7309), IS(WRITE_BACK_MISSES, 334)}}}},
    {"course/gcc.trace.gz",
     NULL,
     {{{.line_size = 16, .l1 = LRU(256, 4)},
       .figures = {IS(LOAD_MISSES, 3399), IS(STORE_MISSES, 9236), IS(L1_MISSES, 3399 + 9236)}},
      {{.line_size = 16, .l1 = {256, 4, L2RDH_POLICY_FIFO}},
       .figures = {IS(LOAD_MISSES, 4026), IS(STORE_MISSES, 9439)}}}},
    {"course/mat_20M.bz2",
     NULL,
     {{{.line_size = 64, .l1 = LRU(128, 4), .l1i = LRU(128, 2)},
       LRU(256, 8),
       .figures = {IS(FETCHES, 18398965), IS(FETCH_MISSES, 6), IS(ACCESSES, 1601035),
                   IS(L1_MISSES, 66665), IS(L2_ACCESSES, 66671), IS(L2_MISSES, 66442)}},
      {{.line_size = 128, .l1 = LRU(64, 4), .l1i = LRU(128, 2), .inclusive = true},
       LRU(128, 8),
       .figures = {IS(FETCH_MISSES, 82), IS(L1_MISSES, 59334), IS(L2_MISSES, 33542)}}}},
};

const size_t publication_count = LENGTH(publications);
