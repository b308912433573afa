"""Chooses the seeds of a perfect hash table."""
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from fastseg.native._hashing cimport scramble, seeded_slot


cdef enum:
    SEEDS = 65536


def assign_buckets(const uint64_t[::1] keys, int shift, int64_t[::1] buckets):
    for index in range(keys.shape[0]):
        buckets[index] = scramble(keys[index]) >> shift


def place(
    const uint64_t[::1] keys, const int64_t[::1] buckets, uint16_t[::1] seeds, uint32_t[::1] slots,
    uint8_t[::1] taken, const uint32_t[::1] wishes,
):
    """Fill `seeds` and `slots` for keys grouped by bucket. False if some bucket finds no room.

    A key gets a slot below its wish, if some seed grants those of its whole bucket.
    """
    cdef Py_ssize_t first = 0, end, placed, index, count = keys.shape[0]
    cdef uint64_t attempt, seed, size = taken.shape[0]
    while first < count:
        end = first + 1
        while end < count and buckets[end] == buckets[first]:
            end += 1
        for attempt in range(2 * SEEDS):
            seed = attempt % SEEDS
            placed = first
            while placed < end:
                slots[placed] = seeded_slot(scramble(keys[placed]), seed, size)
                if (attempt < SEEDS and slots[placed] >= wishes[placed]) or taken[slots[placed]]:
                    break
                taken[slots[placed]] = 1
                placed += 1
            if placed == end:
                break
            for index in range(first, placed):
                taken[slots[index]] = 0
        else:
            return False
        seeds[buckets[first]] = <uint16_t>seed
        first = end
    return True
