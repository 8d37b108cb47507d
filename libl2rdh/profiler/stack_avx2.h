/* The kernels of stack.h for AVX2. Those that end in 32 take only stacks of that size, and have no
 * branch. */
#ifndef L2RDH_PROFILER_STACK_AVX2_H
#define L2RDH_PROFILER_STACK_AVX2_H

#include "profiler/stack.h"

#if L2_HAVE_AVX2
#include <immintrin.h>

/* The last lane of `above`, then the first seven of `ids`. */
L2_AVX2 L2_INLINE __m256i l2_lanes_shifted(__m256i above, __m256i ids)
{
    return _mm256_alignr_epi8(ids, _mm256_permute2x128_si256(above, ids, 0x21), 12);
}

/* Shifts the lanes up to `depth`, for a vector whose first lane is at depth `first`. */
L2_AVX2 L2_INLINE __m256i l2_lanes_pushed(__m256i above, __m256i ids, int first, __m256i depth)
{
    __m256i depths = _mm256_setr_epi32(first, first + 1, first + 2, first + 3, first + 4, first + 5,
                                       first + 6, first + 7);
    return _mm256_blendv_epi8(l2_lanes_shifted(above, ids), ids, _mm256_cmpgt_epi32(depths, depth));
}

L2_AVX2 L2_INLINE uint32_t l2_lanes_equal(__m256i ids, __m256i key)
{
    return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(ids, key)));
}

L2_AVX2 L2_INLINE uint32_t l2_stack_find_avx2(const uint32_t *stack, uint32_t size, uint32_t id)
{
    __m256i key = _mm256_set1_epi32((int)id);
    for (uint32_t depth = 0; depth < size; depth += L2_STACK_STEP) {
        uint32_t found = l2_lanes_equal(_mm256_load_si256((const __m256i *)(stack + depth)), key);
        if (found)
            return depth + _tzcnt_u32(found);
    }
    return size;
}

L2_AVX2 L2_INLINE uint32_t l2_stack_promote_avx2(uint32_t *stack, uint32_t size, uint32_t id)
{
    __m256i key = _mm256_set1_epi32((int)id), above = key;
    for (uint32_t depth = 0; depth < size; depth += L2_STACK_STEP) {
        __m256i *vector = (__m256i *)(stack + depth), ids = *vector;
        uint32_t found = l2_lanes_equal(ids, key);
        if (found) {
            *vector = l2_lanes_pushed(above, ids, 0, _mm256_set1_epi32((int)_tzcnt_u32(found)));
            return depth + _tzcnt_u32(found);
        }
        *vector = l2_lanes_shifted(above, ids);
        above = ids;
    }
    return size;
}

L2_AVX2 L2_INLINE uint32_t l2_stack_find_32(const uint32_t *stack, uint32_t size, uint32_t id)
{
    (void)size;
    const __m256i *ids = (const __m256i *)stack;
    __m256i key = _mm256_set1_epi32((int)id);
    __m256i low =
        _mm256_packs_epi32(_mm256_cmpeq_epi32(ids[0], key), _mm256_cmpeq_epi32(ids[1], key));
    __m256i high =
        _mm256_packs_epi32(_mm256_cmpeq_epi32(ids[2], key), _mm256_cmpeq_epi32(ids[3], key));
    /* Packing works within halves of a vector, so it leaves groups of four out of order. */
    __m256i found = _mm256_permutevar8x32_epi32(_mm256_packs_epi16(low, high),
                                                _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    return _tzcnt_u32((uint32_t)_mm256_movemask_epi8(found));
}

L2_AVX2 L2_INLINE uint32_t l2_stack_promote_32(uint32_t *stack, uint32_t size, uint32_t id)
{
    uint32_t depth = l2_stack_find_32(stack, size, id);
    __m256i *ids = (__m256i *)stack, limit = _mm256_set1_epi32((int)depth);
    __m256i first = ids[0], second = ids[1], third = ids[2], fourth = ids[3];
    ids[0] = l2_lanes_pushed(_mm256_set1_epi32((int)id), first, 0, limit);
    ids[1] = l2_lanes_pushed(first, second, 8, limit);
    ids[2] = l2_lanes_pushed(second, third, 16, limit);
    ids[3] = l2_lanes_pushed(third, fourth, 24, limit);
    return depth;
}
#endif

#endif
