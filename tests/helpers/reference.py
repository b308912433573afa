"""Plain, slow versions of the lattice kernels, and random input to compare them on."""

import itertools
import math

# Characters of two, three and four UTF-8 bytes; several share their first bytes, as siblings in the trie do.
ALPHABET = "甲乙丙丁戊己¡¿𠀀𠀁"
HAN = "甲乙丙丁戊己"


def random_words(random, count, alphabet=ALPHABET, longest=9):
    lengths = [min(1 + int(random.expovariate(0.5)), longest) for _ in range(count)]
    return sorted({"".join(random.choices(alphabet, k=length)) for length in lengths})


def random_text(random, words, pieces, alphabet=ALPHABET):
    """Mostly words and their beginnings, so that long matches and near misses are common."""
    return "".join(
        random.choice(words)[: random.choice((1, 2, 4, 99, 99))]
        if random.random() < 0.8
        else random.choice(alphabet)
        for _ in range(pieces)
    )


def forward_match(words, text):
    tokens = []
    while text:
        tokens.append(max((word for word in words if text.startswith(word)), key=len, default=text[0]))
        text = text[len(tokens[-1]) :]
    return tokens


def backward_match(words, text):
    return [token[::-1] for token in forward_match([word[::-1] for word in words], text[::-1])][::-1]


def all_cuts(words, text):
    if not text:
        yield []
    for end in range(1, len(text) + 1):
        if end == 1 or text[:end] in words:
            yield from ([text[:end], *rest] for rest in all_cuts(words, text[end:]))


def ends_of(tokens):
    return list(itertools.accumulate(map(len, tokens)))


def ambiguous_segments(words, text):
    """Merge overlapping words until none overlap."""
    spans = {
        (i, j)
        for i in range(len(text))
        for j in range(i + 1, len(text) + 1)
        if j == i + 1 or text[i:j] in words
    }
    while pair := next(
        ((a, b) for a, b in itertools.combinations(spans, 2) if a[0] < b[1] and b[0] < a[1]), None
    ):
        spans -= set(pair)
        spans.add((min(pair[0][0], pair[1][0]), max(pair[0][1], pair[1][1])))
    return sorted(spans)


class BackoffModel:
    """A random n-gram model that can write itself as ARPA."""

    def __init__(self, random, words, order):
        self.order, self.words = order, set(words)
        self.entries = {}
        keys = [(word,) for word in (*words, "<s>", "</s>", "<unk>")]
        for length in range(1, order + 1):
            for key in keys:
                backoff = round(-random.random(), 3) if length < order else 0
                self.entries[key] = round(-4 * random.random(), 3), backoff
            followers = [*words, "</s>"]
            keys = [
                (*key, word)
                for key in keys
                for word in followers
                if key[-1] != "</s>" and random.random() < 0.4
            ]

    def arpa(self):
        groups = [[key for key in self.entries if len(key) == length] for length in range(1, self.order + 1)]
        lines = ["\\data\\", *(f"ngram {length}={len(keys)}" for length, keys in enumerate(groups, 1))]
        for length, keys in enumerate(groups, 1):
            lines += ["", f"\\{length}-grams:"]
            lines += ["{1}\t{0}\t{2}".format(" ".join(key), *self.entries[key]) for key in keys]
        return "\n".join([*lines, "", "\\end\\", ""])

    def conditional(self, key):
        if key in self.entries:
            return self.entries[key][0]
        return self.entries.get(key[:-1], (0, 0))[1] + self.conditional(key[1:])

    def score(self, tokens):
        stream = ("<s>", *(token if token in self.words else "<unk>" for token in tokens), "</s>")
        keys = (stream[max(0, end - self.order) : end] for end in range(2, len(stream) + 1))
        return math.log(10) * sum(map(self.conditional, keys))
