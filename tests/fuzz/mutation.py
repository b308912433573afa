"""Ways to damage bytes, tables, descriptions and lines."""

import re
import struct
from array import array

from fastseg.lexicon.container import Container, pack
from tests.fuzz import texts

_NUMBERS = (
    0,
    1,
    2,
    31,
    32,
    64,
    127,
    128,
    255,
    256,
    511,
    512,
    2**15,
    2**16 - 1,
    2**16,
    0x10FFFF,
    0x110000,
    2**30,
)
_FLOATS = (float("nan"), float("inf"), -float("inf"), 3e38, -3e38)
_VALUES = (
    None,
    True,
    False,
    -1,
    0,
    1,
    2,
    3,
    4,
    6,
    7,
    2**31,
    2**70,
    0.5,
    *_FLOATS,
    "",
    "x",
    "😀的a ",
    [],
    [[]],
    {},
)
_PLAIN_FIELDS = "0 -1 1.5 1,5 1e308 1e999 -inf nan 1_0 ² ٣ １２ 0x10 n nr word count // ]nt"
_FIELDS = (
    *_PLAIN_FIELDS.split(),
    *'/_#,;|+=\\[] \t\n\r"\0\ufeff\u3000',
    "",
    "9" * 5000,
    "长" * 255,
    "长" * 256,
)


def on_heap(data):
    """A block of just this size, with no terminator to hide a read past its end."""
    block = memoryview(array("B", [0]) * len(data))
    block[:] = data
    return block


def _number(random, data, size):
    if size == 4 and random.random() < 0.1:
        return struct.pack("<f", random.choice(_FLOATS))
    top = 1 << 8 * size
    near = random.choice((*_NUMBERS, top // 2, top, len(data), len(data) // size, random.randrange(top)))
    return ((random.choice((near, near, -near)) + random.choice((-1, 0, 0, 1))) % top).to_bytes(
        size, "little"
    )


def overwritten(random, original):
    """The same length, which is what gets past a check of sizes."""
    data = bytearray(original)
    for _ in range(random.choice((1, 1, 2, 8, 64)) if data else 0):
        size = random.choice((1, 2, 4, 4, 8))
        start = random.randrange(len(data) if random.random() < 0.8 else min(len(data), 256)) // size * size
        way = random.random()
        if way < 0.25:
            data[start] ^= 1 << random.randrange(8)
        elif way < 0.7:
            data[start : start + size] = _number(random, original, size)
        elif way < 0.85:  # a value that is plausible, but from elsewhere
            other = random.randrange(len(original)) // size * size
            data[start : start + size] = original[other : other + size].ljust(size, b"\0")
        elif way < 0.9:
            data[start : start + 512] = random.randbytes(512)
        else:  # one field of every record
            stride = size * random.choice((1, 2, 4, 8, 16))
            for offset, byte in enumerate(_number(random, original, size)):
                field = slice(start % stride + offset, None, stride)
                data[field] = bytes([byte]) * len(data[field])
        del data[len(original) :]
    return bytes(data)


def mutated(random, data):
    start = random.randint(0, len(data))
    if random.random() < 0.5:
        start -= start % random.choice((4, 8, 16, 64))
    end = start + random.choice((1, 2, 4, 8, 16, 32, 64, len(data)))
    way = random.random()
    if way < 0.8:
        return overwritten(random, data)
    if way < 0.9:
        return data[:start] + data[end:]
    return data[:end] + data[start:] if way < 0.98 else b""


def _changed_value(random, value):
    if isinstance(value, list) and value and random.random() < 0.7:
        index = random.randrange(len(value))
        middle = random.choice(([], value * random.choice((1, 40)), [_changed_value(random, value[index])]))
        return value[:index] + middle + value[index + 1 :]
    return random.choice(_VALUES)


def repacked(random, data):
    """A container whose checksums are right and whose content is not."""
    container = Container.from_bytes(data)
    meta = dict(container.meta)
    sections = {name: bytes(container.section(name)) for name in container.extents if name != "meta"}
    for _ in range(random.choice((1, 1, 2, 4))):
        name, key, way = random.choice(sorted(sections)), random.choice(sorted(meta)), random.random()
        if sections[name].startswith(data[:8]) and name in container and way < 0.5:  # a model within a model
            sections[name] = repacked(random, bytes(container.section(name)))
        elif way < 0.85:
            sections[name] = mutated(random, sections[name])
        elif way < 0.96:
            meta[key] = _changed_value(random, meta[key])
        elif way < 0.98 and len(meta) > 1:
            del meta[key]
        elif len(sections) > 1:
            del sections[name]
    return pack(meta, sections)


def edited(random, source):
    """A text file with some of its fields and separators replaced, repeated or dropped."""
    fields = re.split(r"([\s/,=|])", source)
    for _ in range(random.choice((0, 1, 1, 2, 5))):
        index = random.randrange(len(fields))
        own = fields[index]
        new = random.choice((random.choice(_FIELDS), random.choice(fields), texts.text(random, 3)))
        fields[index] = random.choice((new, new, own + new, new + own, own * 2))
    return "".join(fields)
