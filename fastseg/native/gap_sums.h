/* The gap model's inner loops in SSE2 and NEON, which every x86-64 and ARM64 processor has.
 * engine/gaps/_scores.pyx has their plain twins, and _records.pxd the layouts. */
#ifndef FASTSEG_GAP_SUMS_H
#define FASTSEG_GAP_SUMS_H
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__x86_64__) || defined(_M_X64)
#include <emmintrin.h>
#define FS_HAS_LANES 1
typedef __m128i fs_lanes; /* eight int16 */
#define fs_load(address) _mm_loadu_si128((const __m128i*)(address))
#define fs_store(address, lanes) _mm_storeu_si128((__m128i*)(address), lanes)
#define fs_add _mm_add_epi16
#define fs_next(lanes) _mm_srli_si128(lanes, 2)
#define fs_first(lanes) ((int16_t)_mm_cvtsi128_si32(lanes))
#define fs_widen(bytes) _mm_srai_epi16(_mm_unpacklo_epi8(_mm_setzero_si128(), _mm_cvtsi64_si128((int64_t)(bytes))), 8)
#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>
#define FS_HAS_LANES 1
typedef int16x8_t fs_lanes;
#define fs_load(address) vld1q_s16(address)
#define fs_store(address, lanes) vst1q_s16(address, lanes)
#define fs_add vaddq_s16
#define fs_next(lanes) vextq_s16(lanes, vdupq_n_s16(0), 1)
#define fs_first(lanes) vgetq_lane_s16(lanes, 0)
#define fs_widen(bytes) vmovl_s8(vcreate_s8(bytes))
#endif

#ifdef FS_HAS_LANES
/* `sums` holds the scores so far of the gaps from two before a character on. A step adds the character's
 * weights and those of the pair that it starts, finishes the first score and moves the rest down a lane.
 * The pair's record also says whether a longer word may start here. Returns how many may. */
static inline ptrdiff_t fs_sum_neighbours(
    const int16_t* characters, const uint16_t* symbols, const char* const* pairs, ptrdiff_t length,
    int16_t* scores, int32_t* starts, uint32_t* words
) {
    ptrdiff_t count = 0;
    fs_lanes sums = fs_next(fs_load(characters + 8 * (size_t)symbols[-2]));
    for (ptrdiff_t i = -1; i < length; i++) {
        uint32_t key, head[2];
        uint64_t tail;
        memcpy(&key, symbols + i, 4);
        memcpy(head, pairs[i], 8);
        memcpy(&tail, pairs[i] + 8, 8);
        uint64_t found = head[0] == key;
        fs_lanes pair = fs_widen((tail >> 24 << 8) & (0 - found));
        sums = fs_add(sums, fs_add(pair, fs_load(characters + 8 * (size_t)symbols[i])));
        scores[i - 2] = fs_first(sums);
        sums = fs_next(sums);
        words[i] = (uint32_t)((tail & 0xFFFFFF) | (found - 1));
        starts[count] = (int32_t)i;
        count += found & (head[1] >> (symbols[i + 2] & 31));
    }
    for (ptrdiff_t i = length; i < length + 3; i++) {
        sums = fs_add(sums, fs_load(characters + 8 * (size_t)symbols[i]));
        scores[i - 2] = fs_first(sums);
        sums = fs_next(sums);
    }
    return count;
}

/* Add eight one-byte weights to eight scores. */
static inline void fs_add_weights(int16_t* scores, const int8_t* weights) {
    uint64_t bytes;
    memcpy(&bytes, weights, 8);
    fs_store(scores, fs_add(fs_load(scores), fs_widen(bytes)));
}
#else
#define FS_HAS_LANES 0
#define fs_sum_neighbours(...) 0
#define fs_add_weights(...) ((void)0)
#endif
#endif
