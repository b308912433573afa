"""The limits that docs/input.md states. The kernels' own are in _records.pxd and _pieces.pyx."""

MAX_WORD_LENGTH = 255
MAX_ALPHABET = 65_534
MAX_JUMP_DEPTH = 6
MAX_PATHS = 10_000
MAX_NBEST_LENGTH = 65_536
MAX_NBEST_WORK = 2_000_000  # paths times characters
MAX_LIST_LENGTH = 250_000_000  # characters of a word list
MAX_JSON_VALUES = 2_000_000  # in a word list
MAX_JSON_DEPTH = 8  # in a word list
MAX_LITERAL_LENGTH = 1_000_000  # characters of a word list in Python's syntax
MAX_RIME_HEADER = 100_000  # characters
MAX_SCEL_BYTES = 64 << 20
MAX_LINE_BYTES = 16 << 20  # of a line, a row or a record, in UTF-8
MAX_RECORD_DEPTH = 100
MAX_ROWS, MAX_COLUMNS, MAX_CELL_LENGTH = 1_048_576, 16_384, 32_767  # Excel's own
MAX_UNPACKED_BYTES = 2 << 30  # of a workbook
MAX_PACKING = 200  # real workbooks pack 5 to 30 times
MAX_ROW_LINES = 1_000_000  # in a row of CSV
