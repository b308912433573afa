"""JSON Lines: finds each record's text, and writes the record back, byte for byte, with its tokens."""
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport uint8_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcmp

from fastseg.engine._workspace cimport Vector, push, room
from fastseg.engine.output._buffer cimport append
from fastseg.engine.output._format cimport Format, Names
from fastseg.engine.output._json cimport JsonArrays
from fastseg.engine.output._json_syntax cimport Member, Place, first_member, read_member, unescape
from fastseg.engine.output._texts cimport Item, Texts, add_item


ctypedef struct Record:
    Place start  # without the whitespace around it, so a blank line is empty
    Place end
    bint is_null
    bint has_target
    bint has_surrogate

ctypedef struct Name:
    const uint8_t* data
    Py_ssize_t size


class RecordError(Exception):
    """The record in line `args[0]`, counted from 0, cannot be used."""


cdef inline bint is_space(uint8_t byte) noexcept nogil:
    return byte == c" " or 9 <= byte <= 13


cdef int has_name(const Member* member, Name name, Vector* scratch) except -1 nogil:
    cdef const uint8_t* key = member.key + 1
    cdef Py_ssize_t size = member.key_end - 1 - key
    cdef bint has_surrogate
    if size >= name.size and memchr(key, c"\\", size):
        size = unescape(key, key + size, <uint8_t*>room(scratch, size, 1), &has_surrogate)
        key = <const uint8_t*>scratch.items
    return size == name.size and not memcmp(key, name.data, size)


cdef class Records(Texts):
    """The texts of one field. A number stands for its own text, and null, NaN and a blank line for none.

    Unless `replaces`, a record must not have the field `target`. Raises RecordError and UnicodeDecodeError.
    """

    cdef Name field
    cdef Name target
    cdef bint replaces
    cdef Vector records
    cdef Vector unescaped
    cdef Vector scratch

    def __init__(
        self, const uint8_t[::1] data not None, bytes field not None, bytes target not None, bint replaces,
    ):
        cdef Py_ssize_t index
        cdef Item* item
        cdef bint is_whole
        self.data, self.held = data, [field, target]
        self.field, self.target, self.replaces = Name(field, len(field)), Name(target, len(target)), replaces
        self.check()
        with nogil:
            is_whole = self.read_lines()
        if not is_whole:
            raise RecordError(self.items.size)
        for index in range(self.items.size):
            if (<Record*>self.records.items)[index].has_surrogate:
                item = <Item*>self.items.items + index
                string = PyUnicode_DecodeUTF8(<const char*>item.data, item.size, "surrogatepass")
                self.replace(item, string, (None, None))

    def __dealloc__(self):
        free(self.records.items)
        free(self.unescaped.items)
        free(self.scratch.items)

    def joined(self):
        """The texts as lines of UTF-8, with a question mark for each lone surrogate."""
        cdef const Item* items = <const Item*>self.items.items
        texts = [items[index].data[:items[index].size] for index in range(self.items.size)]
        return b"\n".join(filter(None, texts)).decode("utf-8", "surrogatepass").encode("utf-8", "replace")

    cdef int read_lines(self) except -1 nogil:
        cdef Place start = &self.data[0]
        cdef Place end = start + self.data.shape[0]
        cdef Place newline
        cdef Record* record
        while start < end:
            newline = <const uint8_t*>memchr(start, c"\n", end - start)
            record = <Record*>push(&self.records, sizeof(Record))
            record.start, record.end = start, end
            if newline:
                record.end = newline
            record.is_null, record.has_target, record.has_surrogate = True, False, False
            while record.start < record.end and is_space(record.start[0]):
                record.start += 1
            while record.start < record.end and is_space((record.end - 1)[0]):
                record.end -= 1
            if record.start == record.end:
                add_item(&self.items, start, 0)
            elif not self.read_record(record):
                return 0
            if not newline:
                break
            start = newline + 1
        return 1

    cdef int read_record(self, Record* record) except -1 nogil:
        cdef Member member
        cdef Place value = NULL, value_end = NULL
        member.next = first_member(record.start, record.end)
        while member.next:
            if not read_member(&member, member.next, record.end):
                return 0
            if has_name(&member, self.field, &self.scratch):
                value, value_end = member.value, member.value_end
            record.has_target |= has_name(&member, self.target, &self.scratch)
        if not value or value[0] in b"tf[{" or (record.has_target and not self.replaces):
            return 0
        record.is_null = value[0] in b"nN"
        if value[0] != c'"':
            add_item(&self.items, value, 0 if record.is_null else value_end - value)
        elif not memchr(value, c"\\", value_end - value):
            add_item(&self.items, value + 1, value_end - value - 2)
        else:
            self.add_unescaped(record, value + 1, value_end - 1)
        return 1

    cdef int add_unescaped(self, Record* record, Place start, Place end) except -1 nogil:
        if not self.unescaped.items:  # room for all, since the items point into it
            room(&self.unescaped, self.data.shape[0], 1)
        cdef uint8_t* text = <uint8_t*>self.unescaped.items + self.unescaped.size
        cdef Py_ssize_t size = unescape(start, end, text, &record.has_surrogate)
        self.unescaped.size += size
        return add_item(&self.items, text, size)


cdef class WithTokens(JsonArrays):
    """Each record, less any field of the target's name, and then `key`, which ends in ": ", and the array."""

    cdef Records records
    cdef const Record* record
    cdef bytes held_key
    cdef Name key

    def __init__(self, Records records not None, bytes key not None, Names kind_names, **settings):
        JsonArrays.__init__(self, kind_names, **settings)
        self.records, self.held_key, self.key = records, key, Name(key, len(key))

    cdef int begin(self, const Item* item, Py_ssize_t index) except -1 nogil:
        cdef const Record* record = <const Record*>self.records.records.items + index
        self.record = record
        if record.start == record.end:
            return 0
        if not record.has_target:
            append(&self.output.vector, record.start, record.end - 1 - record.start)
        if not record.has_target or self.add_other_members(record):
            append(&self.output.vector, b", ", 2)
        append(&self.output.vector, self.key.data, self.key.size)
        return 0 if record.is_null else JsonArrays.begin(self, item, index)

    cdef int add_other_members(self, const Record* record) except -1 nogil:
        """Returns whether there are any."""
        cdef Member member
        cdef Place comma = NULL, comma_end = NULL
        member.next = first_member(record.start, record.end)
        append(&self.output.vector, record.start, member.next - record.start)
        while member.next:
            read_member(&member, member.next, record.end)
            if not has_name(&member, self.records.target, &self.records.scratch):
                if comma:
                    append(&self.output.vector, comma, comma_end - comma)
                append(&self.output.vector, member.key, member.value_end - member.key)
                comma, comma_end = member.value_end, member.next
        return comma != NULL

    cdef int finish(self) except -1 nogil:
        if self.record.start == self.record.end:
            return Format.finish(self)
        return self.close(b"null}", 5) if self.record.is_null else self.close(b"]}", 2)
