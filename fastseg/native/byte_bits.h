/* Turns bytes into bit masks in SSE2, so that sparse work needs no loop over the characters.
 * _bits.pxd and engine/scan/_atoms.pyx have the plain twins. */
#ifndef FASTSEG_BYTE_BITS_H
#define FASTSEG_BYTE_BITS_H
#include <stddef.h>
#include <stdint.h>

#if defined(__x86_64__) && defined(__GNUC__)
#include <emmintrin.h>
#define FS_BYTE_BITS 1

/* A bit for each of 16 bytes that equals `wanted` under the mask. */
static inline uint64_t fs_equal_bits(const uint8_t* bytes, int mask, int wanted) {
    __m128i masked = _mm_and_si128(_mm_loadu_si128((const __m128i*)bytes), _mm_set1_epi8((char)mask));
    return (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(masked, _mm_set1_epi8((char)wanted)));
}
#else
#define FS_BYTE_BITS 0
#define fs_equal_bits(...) 0
#endif
#endif
