"""Allocates scratch memory. It only grows, so that steady work allocates nothing."""
from libc.stdlib cimport calloc, free, realloc

from fastseg.native._portable cimport FENCE_SIZE, fence


cdef int out_of_memory() except -1 with gil:
    raise MemoryError()


cdef void* carve(char* memory, Py_ssize_t* used, Py_ssize_t count, Py_ssize_t item_size) noexcept nogil:
    cdef Py_ssize_t start = used[0] + PADDING * item_size
    used[0] += ((count + 2 * PADDING) * item_size + 63) // 64 * 64 + FENCE_SIZE
    if memory:
        fence(memory + used[0] - FENCE_SIZE)
    return memory + start if memory else NULL


cdef Py_ssize_t lay_out(Workspace* space, char* memory, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t used = 0
    space.codes = <uint32_t*>carve(memory, &used, count, 4)
    space.byte_offsets = <uint32_t*>carve(memory, &used, count, 4)
    space.symbols = <uint16_t*>carve(memory, &used, count, 2)
    space.classes = <uint8_t*>carve(memory, &used, count, 1)
    space.triggers = <uint8_t*>carve(memory, &used, count, 1)
    space.gaps = <uint8_t*>carve(memory, &used, count, 1)
    space.zones = <int32_t*>carve(memory, &used, count, 4)
    space.pairs = <const PairRecord**>carve(memory, &used, count, sizeof(void*))
    space.pair_words = <uint32_t*>carve(memory, &used, count, 4)
    space.unit_ends = <int32_t*>carve(memory, &used, count, 4)
    space.unit_kinds = <uint8_t*>carve(memory, &used, count, 1)
    space.longest_from = <uint8_t*>carve(memory, &used, count, 1)
    space.longest_to = <uint8_t*>carve(memory, &used, count, 1)
    space.shapes = <uint16_t*>carve(memory, &used, count, 2)
    space.contexts = <uint16_t*>carve(memory, &used, count, 2)
    space.cells = <Cell*>carve(memory, &used, count, sizeof(Cell))
    space.last_edges = <int32_t*>carve(memory, &used, count, 4)
    space.end_storage = <int32_t*>carve(memory, &used, count, 4)
    space.kinds = <uint8_t*>carve(memory, &used, count, 1)
    cdef int32_t* first = <int32_t*>carve(memory, &used, count, 4)
    cdef int32_t* second = <int32_t*>carve(memory, &used, count, 4)
    cdef int32_t* third = <int32_t*>carve(memory, &used, count, 4)
    cdef int32_t* fourth = <int32_t*>carve(memory, &used, count, 4)
    cdef int64_t* wide = <int64_t*>carve(memory, &used, count, 8)
    # No two stages run at once, so they share five arrays, which then stay in the cache.
    space.users = UserView(first, third)
    space.atom_runs = space.token_at = second
    space.lookup = LookupView(first, <uint32_t*>second, <uint32_t*>third)
    space.guess = GuessView(first, first, first)
    space.search = SearchView(third, wide, fourth, first, fourth, first)
    cdef int16_t* scores = <int16_t*>carve(memory, &used, count, 2)
    cdef int16_t* resized = <int16_t*>carve(memory, &used, count, 2)
    space.gap = GapView(scores, scores, resized, NULL, first, third, <uint32_t*>wide)
    space.labels = LabelView(first, fourth)
    return used


cdef int reserve_characters(Workspace* space, Py_ssize_t count) except -1 nogil:
    """The per-character arrays do not keep their content."""
    if count <= space.capacity and space.memory:
        return 0
    free(space.memory)
    space.memory = calloc(lay_out(space, NULL, count) + 64, 1)
    if not space.memory:
        return out_of_memory()
    lay_out(space, <char*>((<size_t>space.memory + 63) // 64 * 64), count)
    space.capacity = count
    return 0


cdef int grow(Vector* vector, Py_ssize_t size) except -1 nogil:
    size += size // 2 + 4096
    cdef void* items = realloc(vector.items, size)
    if not items:
        return out_of_memory()
    vector.items = items
    vector.capacity_bytes = size
    return 0


cdef class Scratch:
    """Owns a workspace. One call at a time uses it."""

    def __dealloc__(self):
        free(self.space.memory)
        free(self.space.written.memory.items)
        free(self.space.atoms.items)
        free(self.space.forced.items)
        free(self.space.weighted.items)
        free(self.space.matches.items)
        free(self.space.candidates.items)
        free(self.space.choices.items)
        free(self.space.edges.items)
        free(self.space.long_edges.items)
        free(self.space.edge_order.items)
        free(self.space.nodes.items)
        free(self.space.paths.items)
        free(self.space.path_ranges.items)
        free(self.space.recurring.items)
