"""Lists the gaps that a layer may turn, with their features, and learns weights for them."""
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND
from libc.math cimport sqrtf
from libc.stdint cimport int32_t, int64_t, uint16_t

from fastseg.engine.gaps._borders cimport respect_atoms
from fastseg.engine.gaps._layers cimport Example, cuts_inside, list_examples
from fastseg.engine.gaps._scores cimport score_tokens
from fastseg.engine.output._buffer cimport Buffer
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._job cimport uses_gaps
from fastseg.engine.scan._text cimport Text, read_window, text_of
from fastseg.lexicon._tables cimport Layer


def examples(Engine engine not None, str text not None, bint only_parts):
    """An Example for each such gap, as bytes. The engine's lexicon has the tags of layers."""
    cdef Buffer found = Buffer()
    cdef Call call = engine.begin_text(text, False)
    try:
        if not call.job.tables.layer_words:
            raise ValueError("the lexicon has no tags for layers")
        while call.advance():
            if not uses_gaps(&call.job):
                score_tokens(&call.space)
                respect_atoms(call.job.tables, &call.space, False)
            list_examples(call.job.tables, &call.space, only_parts, &found.vector)
        found.vector.size *= sizeof(Example)
        return bytes(found)
    finally:
        engine.end(call)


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
