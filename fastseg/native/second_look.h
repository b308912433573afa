/* The second look's network, and its loops in AVX2. engine/gaps/_second_look.pyx has their plain twins, and
 * compiler/second_look.py writes the same layout. Stored lexicons depend on both. */
#ifndef FASTSEG_SECOND_LOOK_H
#define FASTSEG_SECOND_LOOK_H
#include "avx2.h"

enum {
    FS_INPUTS = 24, /* each is the number of a row of FS_FIRST_UNITS weights */
    FS_FIRST_UNITS = 32,
    FS_SECOND_UNITS = 16,
    FS_UNIT_SHIFT = 6, /* 64 stands for 1, in activations and in the weights of the first two layers */
    FS_CHANGE_SHIFT = 10,
    FS_CHARACTER_ROWS = 6,
    FS_COMMON_ROWS = 2560 /* those before the characters' */
};

typedef struct {
    int16_t first_biases[FS_FIRST_UNITS];
    int8_t second_weights[FS_FIRST_UNITS / 4][FS_SECOND_UNITS][4];
    int32_t second_biases[FS_SECOND_UNITS];
    int16_t last_weights[FS_SECOND_UNITS];
    int32_t last_bias;
    int32_t doubt; /* a gap is doubtful if its score is over -doubt, and doubt at most */
} fs_network;

#ifdef FS_AVX2
/* A bit for each of 32 gaps that is doubtful and has none of the marks. */
FS_AVX2 uint32_t fs_doubtful_gaps(const int16_t* scores, const uint8_t* gaps, int doubt, int marks) {
#define NEAR(k) _mm256_andnot_si256( \
    _mm256_cmpgt_epi16(LOAD256(scores + k), EACH16(doubt)), _mm256_cmpgt_epi16(LOAD256(scores + k), EACH16(-doubt)))
    __m256i near = _mm256_permute4x64_epi64(_mm256_packs_epi16(NEAR(0), NEAR(16)), 0xD8);
    return _mm256_movemask_epi8(near & _mm256_cmpeq_epi8(LOAD256(gaps) & _mm256_set1_epi8(marks), EACH32(0)));
}

/* What the network adds to one gap's score. */
FS_AVX2 int32_t fs_weigh_gap(const fs_network* network, const int8_t* rows, const uint16_t* inputs) {
    __m256i low = LOAD256(network->first_biases), high = LOAD256(network->first_biases + 16);
#pragma GCC unroll 24
    for (int i = 0; i < FS_INPUTS; i++) {
        const int8_t* row = rows + (size_t)FS_FIRST_UNITS * inputs[i];
        low = _mm256_add_epi16(low, _mm256_cvtepi8_epi16(LOAD128(row)));
        high = _mm256_add_epi16(high, _mm256_cvtepi8_epi16(LOAD128(row + 16)));
    }
    /* Packing swaps the middle two eighths of the units. */
    __m256i first = _mm256_max_epi8(_mm256_packs_epi16(low, high), EACH32(0));
    low = LOAD256(network->second_biases), high = LOAD256(network->second_biases + 8);
#pragma GCC unroll 8
    for (int i = 0; i < FS_FIRST_UNITS / 4; i++) {
        __m256i four = _mm256_permutevar8x32_epi32(first, EACH32((i & 1) | (i & 2) << 1 | (i & 4) >> 1));
#define PRODUCTS(k) _mm256_madd_epi16(_mm256_maddubs_epi16(four, LOAD256(network->second_weights[i][k])), EACH16(1))
        low = _mm256_add_epi32(low, PRODUCTS(0));
        high = _mm256_add_epi32(high, PRODUCTS(8));
    }
    __m256i second = _mm256_permute4x64_epi64(
        _mm256_packs_epi32(_mm256_srai_epi32(low, FS_UNIT_SHIFT), _mm256_srai_epi32(high, FS_UNIT_SHIFT)), 0xD8);
    second = _mm256_min_epi16(_mm256_max_epi16(second, EACH16(0)), EACH16(127));
    __m256i terms = _mm256_madd_epi16(second, LOAD256(network->last_weights));
    __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(terms), _mm256_extracti128_si256(terms, 1));
    sum = _mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0x4E));
    sum = _mm_add_epi32(_mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0xB1)), _mm_cvtsi32_si128(network->last_bias));
    return _mm_cvtsi128_si32(sum) >> FS_CHANGE_SHIFT;
}
#else
#define fs_doubtful_gaps(...) 0
#define fs_weigh_gap(...) 0
#endif
#endif
