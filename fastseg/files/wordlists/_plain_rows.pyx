"""Read the plain rows of a word list, which are nearly all of them, at C speed."""
from fastseg.native._records cimport MAX_WORD_LENGTH


cdef extern from "Python.h":
    str PyUnicode_Substring(str text, Py_ssize_t start, Py_ssize_t end)

cdef enum:
    MAX_DIGITS = 15  # a double holds this many exactly
    MAX_TAG = 8  # letters that pack into one integer


cdef inline bint in_word(Py_UCS4 character) noexcept:
    """Anything that could be a separator, a quote or the start of a comment is left to the full parser."""
    if 0x3002 <= character < 0xFEFF:
        return True
    if 0x2000 <= character < 0x2070:  # spaces and invisible marks are among these
        return False
    return character > 32 and not (character.isspace() or character in ',;，；、|"#/:：=\ufeff')


def read_plain_rows(
    str text not None, Py_ssize_t start, Py_UCS4 mark, list words, list counts, list tags, dict tag_names,
    is_tag,
):
    """Append rows `word`, `word 12` and `word 12 tag` from `start` on, parted by `mark`.

    Return where the first other row starts. `text` ends in a line feed. `tag_names` keeps what `is_tag` took.
    """
    cdef Py_ssize_t size = len(text), word_end, count_end, i
    cdef unsigned long long number, letters
    if start < 0 or mark == "\n" or not text.endswith("\n"):
        raise ValueError("expected whole lines")
    while start < size:
        i = start
        while in_word(text[i]):
            i += 1
        word_end = i
        count = tag = None
        if text[i] == mark:
            i += 1
            number = 0
            while "0" <= text[i] <= "9":
                number = number * 10 + <unsigned int>text[i] - 48
                i += 1
            count_end = i
            if not 0 < count_end - word_end - 1 <= MAX_DIGITS:
                break
            count = <double>number
            if text[i] == ".":
                i += 1
                while "0" <= text[i] <= "9":
                    i += 1
                if i - count_end == 4 or i - count_end > 100:  # 1.450 may be 1450
                    break
                count_end = i
                count = float(PyUnicode_Substring(text, word_end + 1, count_end))
            if text[i] == mark:
                i += 1
                letters = 0
                while "a" <= text[i] <= "z" or "A" <= text[i] <= "Z":
                    letters = letters << 8 | <unsigned int>text[i]
                    i += 1
                if not 0 < i - count_end - 1 <= MAX_TAG:
                    break
                tag = tag_names.get(letters)
                if tag is None:
                    tag = PyUnicode_Substring(text, count_end + 1, i)
                    if not is_tag(tag):
                        break
                    tag_names[letters] = tag
        if not 0 < word_end - start <= MAX_WORD_LENGTH or text[i] != "\n":
            break
        words.append(PyUnicode_Substring(text, start, word_end))
        counts.append(count)
        tags.append(tag)
        start = i + 1
    return start
