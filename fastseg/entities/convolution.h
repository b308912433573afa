/* The two loops of the network of names, plain and in AVX2. All sums wrap at 16 bits, so both agree. */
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

/* Each character's state is the sum of its features' rows. */
static inline void fs_embed_plain(const int8_t* table, const uint32_t* rows, ptrdiff_t count, int16_t* states) {
    for (ptrdiff_t at = 0; at < count; at++, rows += FS_FEATURES, states += FS_CHANNELS) {
        int16_t sums[FS_CHANNELS] = {0};
        for (int feature = 0; feature < FS_FEATURES; feature++)
            for (int channel = 0; channel < FS_CHANNELS; channel++)
                sums[channel] += table[(size_t)rows[feature] * FS_CHANNELS + channel];
        for (int channel = 0; channel < FS_CHANNELS; channel++) states[channel] = (int16_t)(sums[channel] * FS_ROW_STEP);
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
    const uint8_t* inputs, const int16_t* weights, const int16_t* bias, int reach, ptrdiff_t count, int16_t* states
) {
    for (ptrdiff_t at = 0; at < count; at++, states += FS_CHANNELS) {
        int16_t sums[FS_CHANNELS];
        const int16_t* row = weights;
        for (int channel = 0; channel < FS_CHANNELS; channel++) sums[channel] = (int16_t)(states[channel] + bias[channel]);
        for (int tap = 0; tap < FS_TAPS; tap++) {
            const uint8_t* seen = inputs + (at + (tap - 1) * reach) * FS_CHANNELS;
            for (int input = 0; input < FS_CHANNELS; input++, row += FS_CHANNELS) {
                /* In halves: GCC would merge the loops over inputs and channels, and then vectorize neither. */
                for (int channel = 0; channel < 16; channel++) sums[channel] += (int16_t)(seen[input] * row[channel]);
                for (int channel = 16; channel < 32; channel++) sums[channel] += (int16_t)(seen[input] * row[channel]);
            }
        }
        memcpy(states, sums, sizeof(sums));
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
        STORE256(inputs + at, _mm256_permute4x64_epi64(_mm256_max_epi8(bytes, _mm256_setzero_si256()), 0xD8));
    }
}

/* Two characters at a time, so it may read and write one past `count`. */
FS_AVX2 void fs_convolve(
    const uint8_t* inputs, const int8_t* weights, const int16_t* bias, int reach, ptrdiff_t count, int16_t* states
) {
    for (ptrdiff_t at = 0; at < count; at += 2) {
        __m256i sums[2][4] = {{{0}}};
        const int8_t* row = weights;
        for (int tap = 0; tap < FS_TAPS; tap++) {
            const uint8_t* seen = inputs + (at + (tap - 1) * reach) * FS_CHANNELS;
            /* Unrolled, it would hold the weights in more registers than there are. */
#pragma GCC unroll 1
            for (int input = 0; input < FS_CHANNELS; input += FS_GROUP, row += FS_GROUP * FS_CHANNELS) {
                int32_t groups[2];
                memcpy(groups, seen + input, FS_GROUP);
                memcpy(groups + 1, seen + FS_CHANNELS + input, FS_GROUP);
                for (int part = 0; part < 4; part++)
                    for (int side = 0; side < 2; side++)
                        sums[side][part] = _mm256_add_epi16(
                            sums[side][part], _mm256_maddubs_epi16(EACH32(groups[side]), LOAD256(row + 32 * part)));
            }
        }
        for (int side = 0; side < 2; side++)
            for (int half = 0; half < 2; half++) {
                int16_t* state = states + (at + side) * FS_CHANNELS + 16 * half;
                __m256i sum = _mm256_hadd_epi16(sums[side][2 * half], sums[side][2 * half + 1]);
                sum = _mm256_add_epi16(_mm256_permute4x64_epi64(sum, 0xD8), LOAD256(bias + 16 * half));
                STORE256(state, _mm256_add_epi16(sum, LOAD256(state)));
            }
    }
}
#else
#define fs_embed(table, rows, count, states) ((void)0)
#define fs_activate(states, count, inputs) ((void)0)
#define fs_convolve(inputs, weights, bias, reach, count, states) ((void)0)
#endif
#endif
