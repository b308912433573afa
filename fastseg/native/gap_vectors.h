/* The gap model in AVX2, eight positions a step. gap_sums.h and _scores.pyx have the twins. */
#ifndef FASTSEG_GAP_VECTORS_H
#define FASTSEG_GAP_VECTORS_H
#include <string.h>
#include "avx2.h"

/* How many pairs are prefetched before the sums start. The sums prefetch the rest, this far ahead. */
#ifndef FS_AHEAD
#define FS_AHEAD 46
#endif
#ifdef FS_AVX2
typedef struct { const char* records; const uint16_t* seeds; uint64_t size, shift; } fs_table;

FS_AVX2 inline __m256i fs_high_product(__m256i values, __m256i factor) {
    return _mm256_blend_epi32(
        _mm256_srli_epi64(_mm256_mul_epu32(values, factor), 32),
        _mm256_mul_epu32(_mm256_srli_epi64(values, 32), factor), 0xAA);
}

/* `slot_of` for every pair from -1 on. The seeds are read in a loop of their own: it is so short that many of
 * their misses overlap, and no multiplication waits behind one. */
FS_AVX2 void fs_place_pairs(
    const void* pair_table, int record_shift, const uint16_t* symbols, ptrdiff_t length, const char** pairs
) {
#define TIMES(values, factor) _mm256_mullo_epi32(values, EACH32((int)(factor)))
#define HIGH(values, factor) fs_high_product(values, EACH32((int)(factor)))
#define SYMBOLS(k) _mm256_cvtepu16_epi32(LOAD128(symbols + i + k))
    enum { ROUND = 256 };
    const fs_table table = *(const fs_table*)pair_table;
    const __m256i first = _mm256_set1_epi64x((int64_t)table.records);
    uint32_t lows[ROUND], highs[ROUND], buckets[ROUND];
    uint16_t seeds[ROUND];
    for (symbols--, pairs--, length++; length > 0; symbols += ROUND, pairs += ROUND, length -= ROUND) {
        ptrdiff_t count = length < ROUND ? length : ROUND;
        for (ptrdiff_t i = 0; i < count; i += 8) {
            __m256i keys = SYMBOLS(0) | _mm256_slli_epi32(SYMBOLS(1), 16);
            __m256i high = _mm256_add_epi32(HIGH(keys, 0x7F4A7C15), TIMES(keys, 0x9E3779B9));
            STORE256(lows + i, TIMES(keys, 0x7F4A7C15));
            STORE256(highs + i, TIMES(high, 0x6659FD93));
            STORE256(buckets + i, _mm256_srli_epi32(high, (int)table.shift - 32));
        }
        for (ptrdiff_t i = 0; i < count; i += 8) {
#define SEED(k) table.seeds[buckets[i + k]]
            STORE128(seeds + i, _mm_setr_epi16(SEED(0), SEED(1), SEED(2), SEED(3), SEED(4), SEED(5), SEED(6), SEED(7)));
        }
        for (ptrdiff_t i = 0; i < count; i += 8) {
            __m256i low = LOAD256(lows + i) ^ _mm256_cvtepu16_epi32(LOAD128(seeds + i));
            __m256i high = _mm256_add_epi32(
                _mm256_add_epi32(HIGH(low, 0x6659FD93), TIMES(low, 0xD6E8FEB8)), LOAD256(highs + i));
            __m256i slots = HIGH(high, table.size);
#define PLACES(half) _mm256_add_epi64( \
    first, _mm256_slli_epi64(_mm256_cvtepu32_epi64(_mm256_extracti128_si256(slots, half)), record_shift))
            STORE256(pairs + i, PLACES(0));
            STORE256(pairs + i + 4, PLACES(1));
        }
    }
}

FS_AVX2 void fs_index_shapes(const uint16_t* symbols, const uint8_t* classes, ptrdiff_t length, uint16_t* shapes) {
#define CLASS(k) _mm256_cvtepu8_epi16(LOAD128(classes + i + k))
#define ALNUM(k, bit) (_mm256_cmpeq_epi16(CLASS(k) | EACH16(1), EACH16(7)) & EACH16(bit))
#define SAME(j, k, bit) (_mm256_cmpeq_epi16(LOAD256(symbols + i + j), LOAD256(symbols + i + k)) & EACH16(bit))
    for (ptrdiff_t i = 1; i < length; i += 16)
        STORE256(shapes + i, (CLASS(-1) & EACH16(7)) | _mm256_slli_epi16(CLASS(0) & EACH16(7), 3)
            | ALNUM(-2, 0x40) | ALNUM(1, 0x80) | SAME(-1, 0, 0x100) | SAME(-2, -1, 0x200) | SAME(0, 1, 0x400)
            | SAME(-2, 0, 0x800) | SAME(-1, 1, 0x1000));
}

/* Eight records of 16 bytes are turned so that each vector holds one field of all. The same loop prefetches
 * later pairs, so that the sums hide their misses. */
FS_AVX2 ptrdiff_t fs_sum_vectors(
    const void* pair_table, const int16_t* characters, const int16_t* shape_weights,
    const uint16_t* symbols, const uint16_t* shapes, const char** pairs, ptrdiff_t length, int16_t* scores,
    int32_t* starts, uint32_t* words
) {
    const fs_table table = *(const fs_table*)pair_table;
    int32_t* flags = starts + 8; /* ahead of the list that is made of them */
    ptrdiff_t count = 0;
    __m256i near_before = EACH32(0), far_before = near_before, sum_before = near_before;
    __m256i places = _mm256_setr_epi32(-2, -1, 0, 1, 2, 3, 4, 5);
    pairs[-2] = table.records;
    STORE256(pairs + length, _mm256_set1_epi64x((int64_t)table.records));
    STORE256(pairs + length + 4, _mm256_set1_epi64x((int64_t)table.records));
    STORE256(pairs + length + 8, _mm256_set1_epi64x((int64_t)table.records));
    for (ptrdiff_t i = -2; i < length + 3; i += 8) {
        if (i + 2 + FS_AHEAD < length) {
#pragma GCC unroll 8
            for (int k = 0; k < 8; k++) __builtin_prefetch(pairs[i + 2 + FS_AHEAD + k]);
        }
#define TWO(low, high) _mm256_inserti128_si256(_mm256_castsi128_si256(LOAD128(low)), LOAD128(high), 1)
#define PAIRS(k) TWO(pairs[i + k], pairs[i + k + 4])
#define ROWS(k) TWO(characters + 8 * (size_t)symbols[i + k], characters + 8 * (size_t)symbols[i + k + 4])
#define BYTES(...) _mm256_broadcastsi128_si256(_mm_setr_epi8(__VA_ARGS__))
        __m256i a = PAIRS(0), b = PAIRS(1), c = PAIRS(2), d = PAIRS(3);
        __m256i low = _mm256_unpacklo_epi32(a, b), high = _mm256_unpacklo_epi32(c, d);
        __m256i found = _mm256_cmpeq_epi32(
            _mm256_unpacklo_epi64(low, high), SYMBOLS(0) | _mm256_slli_epi32(SYMBOLS(1), 16));
        found &= _mm256_cmpgt_epi32(EACH32((int)length), places) & _mm256_cmpgt_epi32(places, EACH32(-2));
        __m256i goes_on = _mm256_sllv_epi32(_mm256_unpackhi_epi64(low, high), ~SYMBOLS(2) & EACH32(31));
        STORE256(flags + i, goes_on & found);
        low = _mm256_unpackhi_epi32(a, b), high = _mm256_unpackhi_epi32(c, d);
        __m256i first = _mm256_unpacklo_epi64(low, high) & found, rest = _mm256_unpackhi_epi64(low, high) & found;
        STORE256(words + i, (first & EACH32(0xFFFFFF)) | ~found);
        /* A lane holds the weights of two gaps: `own` from two before its character, `near` and `far` after. */
        __m256i own = _mm256_srai_epi16(first & EACH32((int)0xFF000000), 8);
        __m256i near = _mm256_srai_epi16(
            _mm256_shuffle_epi8(rest, BYTES(-1, 0, -1, 1, -1, 4, -1, 5, -1, 8, -1, 9, -1, 12, -1, 13)), 8);
        __m256i far = _mm256_srai_epi16(
            _mm256_shuffle_epi8(rest, BYTES(-1, 2, -1, 3, -1, 6, -1, 7, -1, 10, -1, 11, -1, 14, -1, 15)), 8);
        a = ROWS(0), b = ROWS(1), c = ROWS(2), d = ROWS(3);
        low = _mm256_unpacklo_epi32(a, b), high = _mm256_unpacklo_epi32(c, d);
        own = _mm256_add_epi16(own, _mm256_unpacklo_epi64(low, high));
        near = _mm256_add_epi16(near, _mm256_unpackhi_epi64(low, high));
        far = _mm256_add_epi16(far, _mm256_unpacklo_epi64(_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d)));
#define FOUR_BACK(before, now) _mm256_permute2x128_si256(before, now, 0x21)
        __m256i sum = _mm256_add_epi16(
            _mm256_add_epi16(own, FOUR_BACK(far_before, far)),
            _mm256_alignr_epi8(near, FOUR_BACK(near_before, near), 8));
        __m256i done = _mm256_add_epi16(sum, _mm256_alignr_epi8(sum, FOUR_BACK(sum_before, sum), 14));
        near_before = near, far_before = far, sum_before = sum;
        done = _mm256_permute4x64_epi64(
            _mm256_shuffle_epi8(done, BYTES(0, 1, 4, 5, 8, 9, 12, 13, 0, 1, 4, 5, 8, 9, 12, 13)), 8);
        STORE128(scores + i - 2, _mm256_castsi256_si128(done));
        places = _mm256_add_epi32(places, EACH32(8));
    }
    for (ptrdiff_t i = -2; i <= length; i += 8) { /* apart, since one long chain would keep the steps from overlapping */
#define SHAPE(k) shape_weights[shapes[i + k]]
        STORE128(scores + i, _mm_add_epi16(LOAD128(scores + i), _mm_setr_epi16(
            SHAPE(0), SHAPE(1), SHAPE(2), SHAPE(3), SHAPE(4), SHAPE(5), SHAPE(6), SHAPE(7))));
        unsigned mask = _mm256_movemask_ps(_mm256_castsi256_ps(LOAD256(flags + i)));
        STORE256(starts + count, _mm256_add_epi32(EACH32((int)i), fs_set_bits(mask)));
        count += __builtin_popcount(mask);
    }
    scores[0] -= shape_weights[shapes[0]];
    scores[length] -= shape_weights[shapes[length]];
    return count;
}

FS_AVX2 ptrdiff_t fs_list_cuts(const int16_t* scores, ptrdiff_t length, int32_t* ends) {
    ptrdiff_t count = 0;
    for (ptrdiff_t gap = 1; gap < length; gap += 16) {
        __m256i is_cut = _mm256_cmpgt_epi16(LOAD256(scores + gap), EACH16(0));
        unsigned mask = _mm_movemask_epi8(
            _mm_packs_epi16(_mm256_castsi256_si128(is_cut), _mm256_extracti128_si256(is_cut, 1)));
        mask = _bzhi_u32(mask, length - gap < 16 ? length - gap : 16);
        STORE256(ends + count, _mm256_add_epi32(EACH32((int)gap), fs_set_bits(mask & 255)));
        STORE256(ends + count + __builtin_popcount(mask & 255),
                 _mm256_add_epi32(EACH32((int)gap + 8), fs_set_bits(mask >> 8)));
        count += __builtin_popcount(mask);
    }
    ends[count] = (int32_t)length;
    return count + 1;
}
#else
#define fs_place_pairs(...) ((void)0)
#define fs_index_shapes(...) ((void)0)
#define fs_sum_vectors(...) 0
#define fs_list_cuts(...) 0
#endif
#endif
