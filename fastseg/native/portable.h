/* The few compiler intrinsics that the kernels use, spelt for each compiler. */
#ifndef FASTSEG_PORTABLE_H
#define FASTSEG_PORTABLE_H
#include <stdint.h>

#if defined(__GNUC__) || defined(__clang__)
#define fs_prefetch(address) __builtin_prefetch(address, 0, 3)
#define fs_unlikely(condition) __builtin_expect(!!(condition), 0)
#else
#define fs_prefetch(address) ((void)(address))
#define fs_unlikely(condition) (condition)
#endif

/* For a large table not yet touched. With small pages, each probe of it would also miss the TLB. */
#ifdef __linux__
#include <sys/mman.h>
#define fs_prefer_huge_pages(address, size) \
    ((void)((size) >> 22 && madvise((void*)((uintptr_t)(address) & ~(uintptr_t)4095), size, MADV_HUGEPAGE)))
#else
#define fs_prefer_huge_pages(address, size) ((void)0)
#endif

/* Under AddressSanitizer, a poisoned gap parts the arrays that share one allocation. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#define FS_FENCE_SIZE 64
#define fs_fence(address) ASAN_POISON_MEMORY_REGION(address, FS_FENCE_SIZE)
#else
#define FS_FENCE_SIZE 0
#define fs_fence(address) ((void)(address))
#endif

/* Baseline x86-64 has no POPCNT, and the library call is slower than this. */
static inline int fs_popcount(uint64_t x) {
    x -= (x >> 1) & 0x5555555555555555ULL;
    x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
    return (int)((((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56);
}

/* The index of the lowest 1 bit; x must not be 0. */
static inline int fs_lowest_bit(uint64_t x) {
#if defined(__GNUC__) || defined(__clang__)
    return __builtin_ctzll(x);
#else
    return fs_popcount((x & (0 - x)) - 1);
#endif
}
#endif
