"""Lists the gaps that a layer or a correction may turn, and learns a layer's weights."""
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND
from libc.math cimport sqrtf
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t

from fastseg.engine.gaps._borders cimport respect_atoms
from fastseg.engine.gaps._corrections cimport Site, site_at
from fastseg.engine.gaps._layers cimport Example, cuts_inside, list_examples
from fastseg.engine.gaps._scores cimport may_turn, score_tokens
from fastseg.engine.output._buffer cimport Buffer, append
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._job cimport uses_gaps
from fastseg.engine.scan._invisible cimport written_start
from fastseg.engine.scan._text cimport Text, read_window, text_of
from fastseg.lexicon._tables cimport Layer


cdef bint score_piece(Call call) except -1:
    """`advance`, with scores whatever the method."""
    call.job.hides_marks = True
    if not call.advance():
        return False
    if not uses_gaps(&call.job):
        score_tokens(&call.space)
        respect_atoms(call.job.tables, &call.space, False)
    return True


def examples(Engine engine not None, str text not None, bint only_parts):
    """An Example for each gap that a layer may turn, as bytes. The lexicon has the tags of layers."""
    cdef Buffer found = Buffer()
    cdef Call call = engine.begin_text(text, False)
    cdef Py_ssize_t first, index
    try:
        if not call.job.tables.layer_words:
            raise ValueError("the lexicon has no tags for layers")
        while score_piece(call):
            first = found.vector.size
            list_examples(call.job.tables, &call.space, only_parts, &found.vector)
            rows = <Example*>found.vector.items
            for index in range(first, found.vector.size):
                rows[index].gap = call.space.origin + written_start(&call.space, rows[index].gap)
            while found.vector.size and rows[found.vector.size - 1].gap >= call.text.position:
                found.vector.size -= 1  # the next piece has it too
        found.vector.size *= sizeof(Example)
        return bytes(found)
    finally:
        engine.end(call)


def sites(Engine engine not None, str text not None):
    """A Site for each gap that a correction may turn, as bytes."""
    cdef Buffer found = Buffer()
    cdef Call call = engine.begin_text(text, False)
    cdef int32_t gap
    cdef Site site
    try:
        while score_piece(call):
            for gap in range(1, call.space.ends[call.space.token_count - 1]):
                if may_turn(&call.space, call.space.gap.scores, gap):
                    site = site_at(call.job.tables, &call.space, call.space.gap.scores, gap)
                    site.gap = call.space.origin + written_start(&call.space, gap)
                    append(&found.vector, &site, sizeof(Site))
        return bytes(found)
    finally:
        engine.end(call)


def number(
    const uint32_t[::1] signatures, int32_t[::1] numbers, uint32_t[::1] known, int32_t count,
    int32_t[::1] slots,
):
    """Give each signature its place in `known`, which has `count` so far. Returns the new count.

    `slots` is their hash table: its size is a power of two, and -1 is free.
    """
    cdef Py_ssize_t index, slot, mask = slots.shape[0] - 1
    for index in range(signatures.shape[0]):
        slot = signatures[index] & mask
        while slots[slot] >= 0 and known[slots[slot]] != signatures[index]:
            slot = (slot + 1) & mask
        if slots[slot] < 0:
            slots[slot], known[count] = count, signatures[index]
            count += 1
        numbers[index] = slots[slot]
    return count


def list_cuts_inside(Engine engine not None, list words, const uint16_t[::1] table, uint16_t[::1] cuts):
    """Fill in what the layer of this table does inside each word."""
    cdef Layer layer = Layer(&table[0], 65 - len(table).bit_length())
    cdef Call call = engine.begin()
    cdef Py_ssize_t index
    cdef Text text
    cdef str word
    try:
        if not call.job.tables.layer_words or len(words) > len(cuts):
            raise ValueError("the lexicon has no tags for layers")
        for index, word in enumerate(words):
            text = text_of(PyUnicode_DATA(word), PyUnicode_KIND(word), len(word))
            read_window(call.job.tables, &text, &call.space, 64)
            cuts[index] = cuts_inside(call.job.tables, layer, &call.space)
    finally:
        engine.end(call)


def learn(
    const int64_t[::1] order, const int32_t[:, ::1] features, const float[::1] scores, const float[::1] signs,
    const float[::1] rates, float margin, float[::1] weights, float[::1] updates, float[::1] average,
):
    """One pass of hinge loss with AdaGrad steps. `average` gets the weights' mean over the pass."""
    cdef Py_ssize_t index, example, column, feature, count = order.shape[0]
    cdef float score, step
    average[:] = weights
    with nogil:
        for index in range(count):
            if not index & 0xFFFF:
                with gil:
                    PyErr_CheckSignals()
            example = order[index]
            score = scores[example]
            for column in range(features.shape[1]):
                score += weights[features[example, column]]
            if score * signs[example] >= margin:
                continue
            for column in range(features.shape[1]):
                feature = features[example, column]
                updates[feature] += 1
                step = signs[example] * rates[feature] / sqrtf(updates[feature])
                weights[feature] += step
                average[feature] += step * (count - index) / count
