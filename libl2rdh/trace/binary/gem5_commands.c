#include "trace/binary/gem5_commands.h"

enum {
    NUMBERINGS = 3,
    ABSENT = UINT8_MAX
};

static const struct {
    uint8_t number[NUMBERINGS];
    enum l2_gem5_meaning meaning;
} commands[] = {
    {{1, 1, 1}, L2_GEM5_READ},             /* ReadReq */
    {{4, 4, 4}, L2_GEM5_WRITE},            /* WriteReq */
    {{2, 2, 2}, L2_GEM5_RESPONSE},         /* ReadResp */
    {{3, 3, 3}, L2_GEM5_RESPONSE},         /* ReadRespWithInvalidate */
    {{5, 5, 5}, L2_GEM5_RESPONSE},         /* WriteResp */
    {{ABSENT, 6, 6}, L2_GEM5_RESPONSE},    /* WriteCompleteResp */
    {{6, 7, 7}, L2_GEM5_WRITE},            /* WritebackDirty */
    {{8, 9, 9}, L2_GEM5_WRITE},            /* WriteClean */
    {{10, 11, 11}, L2_GEM5_PREFETCH},      /* SoftPFReq */
    {{11, 12, 12}, L2_GEM5_PREFETCH},      /* SoftPFExReq */
    {{12, 13, 13}, L2_GEM5_PREFETCH},      /* HardPFReq */
    {{14, 15, 15}, L2_GEM5_RESPONSE},      /* HardPFResp */
    {{15, 16, 16}, L2_GEM5_WRITE},         /* WriteLineReq */
    {{20, 21, 21}, L2_GEM5_RESPONSE},      /* UpgradeFailResp */
    {{21, 22, 22}, L2_GEM5_READ},          /* ReadExReq */
    {{22, 23, 23}, L2_GEM5_RESPONSE},      /* ReadExResp */
    {{23, 24, 24}, L2_GEM5_READ},          /* ReadCleanReq */
    {{24, 25, 25}, L2_GEM5_READ},          /* ReadSharedReq */
    {{25, 26, 26}, L2_GEM5_READ},          /* LoadLockedReq */
    {{26, 27, 27}, L2_GEM5_WRITE},         /* StoreCondReq */
    {{ABSENT, ABSENT, 30}, L2_GEM5_READ},  /* LockedRMWReadReq */
    {{ABSENT, ABSENT, 32}, L2_GEM5_WRITE}, /* LockedRMWWriteReq */
    {{29, 30, 34}, L2_GEM5_SWAP},          /* SwapReq */
    {{35, 38, 42}, L2_GEM5_FLUSH},         /* CleanSharedReq */
    {{37, 40, 44}, L2_GEM5_FLUSH},         /* CleanInvalidReq */
    {{44, 47, 51}, L2_GEM5_FLUSH},         /* FlushReq */
    {{45, 48, 52}, L2_GEM5_FLUSH},         /* InvalidateReq */
    {{ABSENT, ABSENT, 53}, L2_GEM5_FLUSH}, /* FlushReq from 22.1 */
    {{ABSENT, ABSENT, 54}, L2_GEM5_FLUSH}, /* InvalidateReq from 22.1 */
};

static enum l2_gem5_meaning look_up(unsigned numbering, uint64_t command)
{
    for (size_t i = 0; i < sizeof commands / sizeof *commands && command < ABSENT; i++)
        if (commands[i].number[numbering] == command)
            return commands[i].meaning;
    return L2_GEM5_OTHER;
}

enum l2_gem5_meaning l2_gem5_meaning(unsigned numberings, uint64_t command)
{
    enum l2_gem5_meaning agreed = L2_GEM5_UNSETTLED;
    for (unsigned i = 0; i < NUMBERINGS; i++) {
        if (!(numberings >> i & 1))
            continue;
        enum l2_gem5_meaning meaning = look_up(i, command);
        if (agreed == L2_GEM5_UNSETTLED || agreed == meaning)
            agreed = meaning;
        else if (agreed < L2_GEM5_READ && meaning < L2_GEM5_READ)
            agreed = L2_GEM5_OTHER;
        else
            return L2_GEM5_UNSETTLED;
    }
    return agreed;
}

unsigned l2_gem5_requesting(unsigned numberings, uint64_t command)
{
    for (unsigned i = 0; i < NUMBERINGS; i++)
        if (look_up(i, command) == L2_GEM5_RESPONSE)
            numberings &= ~(1U << i);
    return numberings;
}
