import itertools
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of evaluation data beside the checkout, which the project may not redistribute."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the evaluation data in ../shared, which is not part of the repository")
    return SHARED


@pytest.fixture
def make_lexicon(tmp_path):
    """Compiles lines of a word list, and of a segmented corpus if given, and returns the file's path."""
    from fastseg.compiler.lexicon import compile_lexicon

    numbers = itertools.count()

    def make(words=(), corpus=(), **settings):
        stem = tmp_path / f"lexicon{next(numbers)}"
        sources = []
        for lines, suffix in ((words, ".words"), (corpus, ".corpus")):
            stem.with_suffix(suffix).write_text("".join(line + "\n" for line in lines), encoding="utf-8")
            sources.append([stem.with_suffix(suffix)] if lines else [])
        compile_lexicon(stem.with_suffix(".fsl"), *sources, encoding="utf-8", **settings)
        return stem.with_suffix(".fsl")

    return make
