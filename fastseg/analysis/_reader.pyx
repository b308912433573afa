"""Takes a batch of texts through the engine and into a job's kernel, without the GIL where it can."""
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport uint8_t, uint16_t
from libc.string cimport memcpy

from fastseg.engine._workspace cimport push
from fastseg.engine.oov._candidates cimport RECURRING_STRINGS
from fastseg.engine.output._buffer cimport Buffer
from fastseg.engine.output._texts cimport Item, Texts
from fastseg.engine.run._engine cimport text_of_str
from fastseg.engine.run._job cimport proposals
from fastseg.engine.run._packing cimport PACK_GAP, PACK_SIZE, may_pack
from fastseg.engine.run._tags cimport Labeller
from fastseg.engine.run._tokens cimport TAGS
from fastseg.engine.scan._text cimport UTF8, text_of

from fastseg.inner import Inner


cdef enum:
    LONGEST_UNINTERRUPTED = 1 << 20
    LEAST_WITHOUT_GIL = 256


cdef inline void pack_text(uint16_t* pack, Py_ssize_t at, const Text* text) noexcept nogil:
    """UTF-8 stays as it is, and the characters of a str take two bytes each."""
    cdef Py_ssize_t index
    if text.width == UTF8:
        memcpy(<uint8_t*>pack + at, text.data, text.size)
        for index in range(PACK_GAP):
            (<uint8_t*>pack)[at + text.size + index] = c"\n"
        return
    if text.width == 2:
        memcpy(pack + at, text.data, 2 * text.size)
    else:
        for index in range(text.size):
            pack[at + index] = text.data[index]
    for index in range(PACK_GAP):
        pack[at + text.size + index] = c"\n"


cdef class Reader:
    """It hears `add` for each piece. Between two texts it hears `finish`, or gets line feeds."""

    cdef void begin(self, Call call) noexcept:
        pass

    cdef int add(self, Call call) except -1 nogil:
        return 0

    cdef int finish(self) except -1 nogil:
        return 0

    cdef bint read_text(self, Call call, Text* text) except -1 nogil:
        """False at invalid UTF-8."""
        call.result.start(&call.job, text, &call.space)
        while call.result.next(&call.job, text, &call.space):
            self.add(call)
        self.finish()
        return text.invalid_at < 0

    cdef bint read_packed(self, Call call, Text* texts, Py_ssize_t count, bint packs) except -1 nogil:
        """Short texts are cut together, which is much quicker."""
        cdef uint16_t pack[PACK_SIZE]
        cdef Py_ssize_t after, size, index = 0
        cdef Text whole
        cdef bint is_utf8
        while index < count:
            after, size, is_utf8 = index, 0, texts[index].width == UTF8
            while (
                packs and after < count and size + texts[after].size + PACK_GAP <= PACK_SIZE
                and texts[after].width <= 2 and (texts[after].width == UTF8) == is_utf8
            ):
                pack_text(pack, size, texts + after)
                size += texts[after].size + PACK_GAP
                after += 1
            whole = text_of(pack, UTF8 if is_utf8 else 2, size) if size else texts[index]
            if not self.read_text(call, &whole):
                return False
            index = max(after, index + 1)
        return True

    cdef bint read_together(self, Engine engine, Text* texts, Py_ssize_t count, int size) except -1:
        if not count:
            return True
        cdef Labeller labeller = engine.tag_source() if self.wants & TAGS else None
        cdef Call call = engine.begin()
        cdef bint packs = count > 1 and may_pack(&call.job) and (labeller is None or labeller.kernel != NULL)
        packs &= not proposals(&call.job) & RECURRING_STRINGS  # which are counted within each text
        try:
            call.job.granularity = size
            call.result.want(&call.job, self.wants, labeller)
            self.begin(call)
            if count == 1 and texts.size < LEAST_WITHOUT_GIL:
                return self.read_text(call, texts)
            with nogil:
                return self.read_packed(call, texts, count, packs)
        finally:
            engine.end(call)

    cdef int read_alone(self, Engine engine, text, int size) except -1:
        """For a text that needs Python, or is so long that Ctrl-C must stop it."""
        cdef Call call = engine.begin_sized(text, self.wants, size)
        try:
            self.begin(call)
            while call.next_tokens():
                self.add(call)
            return self.finish()
        finally:
            engine.end(call)

    cdef int read_strings(self, Engine engine, list strings, int size) except -1:
        cdef Text text
        if len(strings) == 1 and strings[0] is not None and not engine.guided:
            text = text_of_str(strings[0])
            if text.size < LEAST_WITHOUT_GIL:  # for which a list's memory would cost as much as the cut
                return self.read_together(engine, &text, text.size > 0, size)
        cdef Buffer memory = Buffer()
        for string in strings:
            if string is None:
                continue
            text = text_of_str(string)
            if text.size > LONGEST_UNINTERRUPTED or (engine.guided and engine.needs_guidance(string)):
                self.read_together(engine, <Text*>memory.vector.items, memory.vector.size, size)
                memory.vector.size = 0
                self.read_alone(engine, string, size)
            elif text.size:
                (<Text*>push(&memory.vector, sizeof(Text)))[0] = text
        self.read_together(engine, <Text*>memory.vector.items, memory.vector.size, size)
        return 0

    def read(self, Engine engine not None, texts, granularity=None):
        """`texts` is a `Texts`, or a list of str and None, which must stay as it is meanwhile."""
        cdef int size = engine.job.granularity if granularity is None else granularity
        cdef Buffer memory
        cdef const Item* item
        cdef Py_ssize_t index
        if isinstance(texts, Texts):
            memory, strings = Buffer(), []
            for index in range((<Texts>texts).items.size):
                item = <Item*>(<Texts>texts).items.items + index
                if engine.guided or item.text:
                    errors = b"surrogatepass" if item.text else b"strict"
                    strings.append(PyUnicode_DecodeUTF8(<const char*>item.data, item.size, errors))
                elif item.size:
                    (<Text*>push(&memory.vector, sizeof(Text)))[0] = text_of(item.data, UTF8, item.size)
            if not self.read_together(engine, <Text*>memory.vector.items, memory.vector.size, size):
                texts.check()
            texts = strings
        if engine.guided and len(texts) > 1:
            with Inner(engine).prepared(filter(None, texts)):
                self.read_strings(engine, texts, size)
        else:
            self.read_strings(engine, texts, size)
