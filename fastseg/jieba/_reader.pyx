"""What a Tokenizer returns, made from a Cut: words, words with their offsets, and pairs."""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int32_t

from fastseg.engine._workspace cimport push
from fastseg.engine.output._strings cimport strings_of
from fastseg.engine.run._engine cimport Engine
from fastseg.engine.run._span_set cimport list_spans
from fastseg.engine.run._tags cimport Labeller, TagWindow
from fastseg.engine.run._tokens cimport TAGS, Tokens
from fastseg.jieba._cut cimport WITH_KNOWN_WORDS, WITH_TAGS, Cut, Tagged
from fastseg.jieba._pairs cimport new_pair
from fastseg.jieba._phrases cimport IS_SPACE, STARTS_WORD, Phrases
from fastseg.native._portable cimport unlikely
from fastseg.native._tuples cimport Py_NewRef, Ring, tuple_of

import functools

from fastseg.jieba.files import strdecode
from fastseg.tagging.tagsets import to_jieba


cdef extern from "Python.h":
    PyObject* PyLong_FromLong(long value) except NULL
    PyObject** PySequence_Fast_ITEMS(object items)

cpdef enum:
    PRECISE
    SEARCH
    FULL

cdef enum:
    LEAST_PARALLEL_LENGTH = 100_000
    LINES_PER_SHARE = 512
    LONGEST_KEPT = 1 << 16  # the memory for a longer text is given back

cdef Ring SPANS
cdef object particle_tag = functools.lru_cache(256)(functools.partial(to_jieba, tag="u"))


cdef class Reader:
    """Cuts with `guessing`, or with what `make_plain` gives where no word may be guessed.

    Threads may share one.
    """
    cdef Engine guessing, plain
    cdef object make_plain
    cdef readonly Phrases phrases
    cdef Cut idle
    cdef TagWindow idle_window
    cdef list spellings  # jieba's for each of the Labeller's names, or None where it depends on the word

    def __cinit__(self, Engine guessing not None, make_plain, Phrases phrases not None):
        self.guessing, self.make_plain, self.phrases = guessing, make_plain, phrases
        self.spellings = []

    def words(self, sentence, bint guesses, int mode, Py_ssize_t threads):
        cdef Cut cut = self.read(sentence, guesses, mode, threads)
        cdef list words = strings(&cut.tokens)
        self.release(cut)
        return words

    def spans(self, sentence, bint guesses, int mode, Py_ssize_t threads):
        """(word, start, end) for each word."""
        cdef Cut cut = self.read(sentence, guesses, mode, threads)
        cdef list spans = strings(&cut.tokens)
        cdef PyObject** items = PySequence_Fast_ITEMS(spans)
        cdef PyObject* fields[3]
        cdef Py_ssize_t token
        for token in range(cut.tokens.count):
            if token and cut.tokens.starts[token] == cut.tokens.ends[token - 1]:
                fields[1] = Py_NewRef(fields[2])
            else:
                fields[1] = PyLong_FromLong(cut.tokens.starts[token])
            fields[0], fields[2] = items[token], PyLong_FromLong(cut.tokens.ends[token])
            items[token] = tuple_of(&SPANS, tuple, fields, 3)
        self.release(cut)
        return spans

    def graph(self, str text not None, count_of):
        """`Tokenizer.get_DAG`."""
        cdef Cut cut = self.take()
        cdef Tokens* known = &cut.tokens
        cdef Py_ssize_t start, word = 0
        cdef dict graph = {}
        cdef list lasts
        cut.find_known_words(self.guessing, text, False)
        list_spans(&cut.known, False, known)
        known.last = len(text)
        for start in range(len(text)):
            place = <object>start
            is_alone = word == known.count or known.starts[word] != start
            graph[place] = lasts = [place] if is_alone or count_of(text[start]) else []
            while word < known.count and known.starts[word] == start:
                lasts.append(known.ends[word] - 1)
                word += 1
        self.release(cut)
        return graph

    def pairs(self, sentence, bint guesses, added, listed):
        """Each word and its tag as a `pair`. A tag in the dict `added` wins, and then one in `listed`."""
        return self.tagged(self.read(sentence, guesses, PRECISE, 1, WITH_TAGS * guesses), added, listed, True)

    def lone_tag(self, str word not None, added, listed):
        """That of one word, which is not cut."""
        cdef Cut cut = Cut()
        cut.start(word)
        (<int32_t*>push(&cut.ends, 4))[0] = len(word)
        cut.finish(self.phrases, IS_SPACE)
        return self.tagged(cut, added, listed, False)[0]

    cdef Cut read(self, sentence, bint guesses, int mode, Py_ssize_t threads, int needs=0):
        cdef str text = sentence if type(sentence) is str else strdecode(sentence)
        cdef Engine engine = self.guessing if guesses else self.plain_engine()
        cdef Cut cut = self.take()
        if mode == FULL:
            cut.start(text)
            cut.find_known_words(engine, text, True)
        if mode == FULL and cut.units_suffice():
            cut.finish(self.phrases, IS_SPACE * cut.has_blank_unit)
        elif threads > 1 and len(text) >= LEAST_PARALLEL_LENGTH:
            cut.start(text)
            for share in in_parallel(engine, text, threads):
                cut.extend(share)
            cut.finish(self.phrases, STARTS_WORD | IS_SPACE)
        else:
            cut.segment(engine, text, self.phrases, WITH_KNOWN_WORDS if mode == SEARCH else needs)
        if mode == SEARCH:
            if not cut.has_known:
                cut.find_known_words(engine, text, False)
            cut.add_inner_words()
        elif mode == FULL:
            cut.list_all_words()
        return cut

    cdef Engine plain_engine(self):
        with cython.critical_section(self):
            if self.plain is None:
                self.plain = self.make_plain()
            return self.plain

    cdef inline Cut take(self):
        cdef Cut cut
        with cython.critical_section(self):
            cut, self.idle = self.idle, None
        if cut is None:
            return Cut()
        cut.has_known = False
        return cut

    cdef inline int release(self, Cut cut) except -1:
        cut.end_call()
        if cut.tokens.last <= LONGEST_KEPT:
            with cython.critical_section(self):
                self.idle = cut
        return 0

    cdef list tagged(self, Cut cut, added, listed, bint with_words):
        """A token has the engine's tag. Only if one has none, as a joined word, is the text tagged again."""
        cdef Labeller labeller = self.guessing.tag_source()
        cdef TagWindow window = None
        cdef Tokens* tokens = &cut.tokens
        cdef const Tagged* own = <const Tagged*>cut.tagged.items
        cdef list pairs = strings(tokens), spellings = self.spellings_of(labeller)
        cdef PyObject** items = PySequence_Fast_ITEMS(pairs)
        cdef Py_ssize_t token, tag
        cdef bint is_tagged = cut.call is not None and cut.call.result.wants & TAGS
        cdef bint has_own = cut.call is None and cut.tagged.size
        cdef bint has_added = bool(added), has_listed = bool(listed)
        for token in range(tokens.count):
            while has_own and own.end < tokens.ends[token]:
                own += 1
            if is_tagged:
                tag = tokens.tags[0][token]
            elif has_own and own.start <= tokens.starts[token]:
                tag = own.tag
            else:
                if window is None:
                    window = self.tag_again(labeller, tokens)
                    spellings = self.spellings_of(labeller)
                tag = tokens.tags[0][token]
            flag = spellings[tag]
            if unlikely(flag is None):
                flag = particle_tag(<object>items[token])
            if has_listed:
                flag = listed.get(<object>items[token]) or flag
            if has_added:
                flag = added.get(<object>items[token]) or flag
            if with_words:
                items[token] = new_pair(items[token], flag)
            else:
                pairs[token] = flag
        if window is not None and tokens.last <= LONGEST_KEPT:
            with cython.critical_section(self):
                self.idle_window = window
        self.release(cut)
        return pairs

    cdef TagWindow tag_again(self, Labeller labeller, Tokens* tokens):
        """The tags last as long as the window that is returned."""
        cdef TagWindow window
        with cython.critical_section(self):
            window, self.idle_window = self.idle_window, None
        if window is None:
            window = TagWindow()
        window.use(labeller)
        tokens.kinds = NULL  # or the tags would follow what full mode left there
        if tokens.last > LONGEST_KEPT:
            with nogil:
                window.tag(labeller, self.guessing.job.tables, tokens, NULL, False)
        else:
            window.tag(labeller, self.guessing.job.tables, tokens, NULL, False)
        return window

    cdef list spellings_of(self, Labeller labeller):
        with cython.critical_section(self):
            spellings = self.spellings
        if len(spellings) < len(labeller.names):
            more = labeller.names[len(spellings):]
            spellings = spellings + [None if name == "u" else to_jieba("", name) for name in more]
            with cython.critical_section(self):
                self.spellings = spellings
        return spellings


cdef inline list strings(const Tokens* tokens):
    return strings_of(tokens.codes, tokens.starts, tokens.ends, tokens.count)


def _share(Engine engine, list lines):
    cdef Cut cut = Cut()
    cut.segment_lines(engine, lines)
    return cut


cdef list in_parallel(Engine engine, str text, Py_ssize_t threads):
    from concurrent.futures import ThreadPoolExecutor

    lines = text.splitlines(True)
    shares = [lines[start:start + LINES_PER_SHARE] for start in range(0, len(lines), LINES_PER_SHARE)]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(_share, [engine] * len(shares), shares))
