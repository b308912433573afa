/* The loops of the network of names, plain and in AVX2. All sums wrap at 16 bits, so both agree. */
#ifndef FASTSEG_CONVOLUTION_H
#define FASTSEG_CONVOLUTION_H
#include <stddef.h>
#include <stdint.h>

#include "avx2.h"

#define FS_CHANNELS 32
#define FS_FEATURES 8
#define FS_TAPS 3
#define FS_GROUP 4 /* a layer's weights go by tap, group of inputs, output, and input of the group */
#define FS_ROW_STEP 32 /* a step of a stored row, in those of a state */
#define FS_ACTIVATION_SHIFT 6
#define FS_SCORES 12
#define FS_SCORE_SHIFT 7

/* Each character's state is the sum of its features' rows. */
static inline void fs_embed_plain(
    const int8_t* table, const uint32_t* rows, ptrdiff_t count, int16_t* states
) {
    for (ptrdiff_t at = 0; at < count; at++, rows += FS_FEATURES, states += FS_CHANNELS) {
        int16_t sums[FS_CHANNELS] = {0};
        for (int feature = 0; feature < FS_FEATURES; feature++)
            for (int channel = 0; channel < FS_CHANNELS; channel++)
                sums[channel] += table[(size_t)rows[feature] * FS_CHANNELS + channel] * FS_ROW_STEP;
        memcpy(states, sums, sizeof(sums));
    }
}

static inline void fs_activate_plain(const int16_t* states, ptrdiff_t count, uint8_t* inputs) {
    for (ptrdiff_t at = 0; at < count * FS_CHANNELS; at++) {
        int16_t value = states[at] < 0 ? 0 : states[at] >> FS_ACTIVATION_SHIFT;
        inputs[at] = (uint8_t)(value > 127 ? 127 : value);
    }
}

/* Add a layer's output to the states. Here the weights go by tap, input and output. */
static inline void fs_convolve_plain(
    const uint8_t* inputs, const int16_t* weights, const int16_t* bias, int reach, ptrdiff_t count,
    int16_t* states
) {
    for (ptrdiff_t at = 0; at < count; at++, states += FS_CHANNELS) {
        int16_t sums[FS_CHANNELS];
        const int16_t* row = weights;
        for (int lane = 0; lane < FS_CHANNELS; lane++) sums[lane] = (int16_t)(states[lane] + bias[lane]);
        for (int tap = 0; tap < FS_TAPS; tap++) {
            const uint8_t* seen = inputs + (at + (tap - 1) * reach) * FS_CHANNELS;
            for (int input = 0; input < FS_CHANNELS; input++, row += FS_CHANNELS) {
                /* In halves: GCC would merge the loops over inputs and lanes, and then vectorize neither. */
                for (int lane = 0; lane < 16; lane++) sums[lane] += (int16_t)(seen[input] * row[lane]);
                for (int lane = 16; lane < 32; lane++) sums[lane] += (int16_t)(seen[input] * row[lane]);
            }
        }
        memcpy(states, sums, sizeof(sums));
    }
}

/* From the last layer's sums to scores, none of which is -128. */
static inline void fs_narrow_plain(const int16_t* states, ptrdiff_t count, signed char* scores) {
    for (ptrdiff_t at = 0; at < count; at++)
        for (int lane = 0; lane < FS_SCORES; lane++) {
            int score = states[at * FS_CHANNELS + lane] >> FS_SCORE_SHIFT;
            scores[at * FS_SCORES + lane] = (signed char)(score < -127 ? -127 : score > 127 ? 127 : score);
        }
}

#ifdef LOAD256
FS_AVX2 void fs_embed(const int8_t* table, const uint32_t* rows, ptrdiff_t count, int16_t* states) {
    for (ptrdiff_t at = 0; at < count; at++, rows += FS_FEATURES, states += FS_CHANNELS) {
        __m256i low = _mm256_setzero_si256(), high = low;
        for (int feature = 0; feature < FS_FEATURES; feature++) {
            const int8_t* row = table + (size_t)rows[feature] * FS_CHANNELS;
            low = _mm256_add_epi16(low, _mm256_cvtepi8_epi16(LOAD128(row)));
            high = _mm256_add_epi16(high, _mm256_cvtepi8_epi16(LOAD128(row + 16)));
        }
        STORE256(states, _mm256_mullo_epi16(low, EACH16(FS_ROW_STEP)));
        STORE256(states + 16, _mm256_mullo_epi16(high, EACH16(FS_ROW_STEP)));
    }
}

FS_AVX2 void fs_activate(const int16_t* states, ptrdiff_t count, uint8_t* inputs) {
    for (ptrdiff_t at = 0; at < count * FS_CHANNELS; at += FS_CHANNELS) {
        __m256i bytes = _mm256_packs_epi16(
            _mm256_srai_epi16(LOAD256(states + at), FS_ACTIVATION_SHIFT),
            _mm256_srai_epi16(LOAD256(states + at + 16), FS_ACTIVATION_SHIFT));
        bytes = _mm256_max_epi8(bytes, _mm256_setzero_si256());
        STORE256(inputs + at, _mm256_permute4x64_epi64(bytes, 0xD8));
    }
}

/* The first 16 * `halves` outputs of `width` characters. With constants, the sums stay in registers. */
FS_AVX2 inline __attribute__((always_inline)) void fs_sum_outputs(
    const uint8_t* inputs, const int8_t* row, const int16_t* bias, int reach, int width, int halves,
    __m256i outputs[][2]
) {
    /* As __m256i, GCC would copy each sum to another register in every round. */
    typedef uint16_t Lanes __attribute__((vector_size(32)));
    Lanes sums[4][4] = {{{0}}};
    for (int tap = 0; tap < FS_TAPS; tap++) {
        const uint8_t* seen = inputs + (tap - 1) * reach * FS_CHANNELS;
        /* Unrolled further, it would hold the weights in more registers than there are. */
#pragma GCC unroll 2
        for (int input = 0; input < FS_CHANNELS; input += FS_GROUP, row += FS_GROUP * FS_CHANNELS)
            for (int part = 0; part < 2 * halves; part++) {
                __m256i weights = _mm256_lddqu_si256((const __m256i*)(row + 32 * part)); /* loaded once */
                for (int at = 0; at < width; at++) {
                    int32_t group;
                    memcpy(&group, seen + at * FS_CHANNELS + input, FS_GROUP);
                    sums[at][part] += (Lanes)_mm256_maddubs_epi16(EACH32(group), weights);
                }
            }
    }
    for (int at = 0; at < width; at++)
        for (int half = 0; half < halves; half++) {
            __m256i sum = _mm256_hadd_epi16((__m256i)sums[at][2 * half], (__m256i)sums[at][2 * half + 1]);
            sum = _mm256_permute4x64_epi64(sum, 0xD8);
            outputs[at][half] = _mm256_add_epi16(sum, LOAD256(bias + 16 * half));
        }
}

/* It may read and write one character past `count`. */
FS_AVX2 void fs_convolve(
    const uint8_t* inputs, const int8_t* weights, const int16_t* bias, int reach, ptrdiff_t count,
    int16_t* states
) {
    for (ptrdiff_t at = 0; at < count; at += 2) {
        __m256i outputs[2][2];
        fs_sum_outputs(inputs + at * FS_CHANNELS, weights, bias, reach, 2, 2, outputs);
        for (int half = 0; half < 4; half++, states += 16)
            STORE256(states, _mm256_add_epi16(outputs[half / 2][half % 2], LOAD256(states)));
    }
}

/* The last layer and its narrowing in one. It may read three characters past `count`. */
FS_AVX2 void fs_score(
    const uint8_t* inputs, const int8_t* weights, const int16_t* bias, int reach, ptrdiff_t count,
    signed char* scores
) {
    for (ptrdiff_t first = 0; first < count; first += 4) {
        __m256i outputs[4][2];
        fs_sum_outputs(inputs + first * FS_CHANNELS, weights, bias, reach, 4, 1, outputs);
        for (int at = 0; at < 4; at++) {
            __m256i wide = _mm256_max_epi16(_mm256_srai_epi16(outputs[at][0], FS_SCORE_SHIFT), EACH16(-127));
            __m128i narrow = _mm_packs_epi16(_mm256_castsi256_si128(wide), _mm256_extracti128_si256(wide, 1));
            if (first + at < count) memcpy(scores + (first + at) * FS_SCORES, &narrow, FS_SCORES);
        }
    }
}
#else
#define fs_embed(table, rows, count, states) ((void)0)
#define fs_activate(states, count, inputs) ((void)0)
#define fs_convolve(inputs, weights, bias, reach, count, states) ((void)0)
#define fs_score(inputs, weights, bias, reach, count, scores) ((void)0)
#endif
#endif
