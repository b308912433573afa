"""The one recipe that tests/test_docs.py cannot run, since datatrove is no dependency."""

import importlib.util
import re
import sys
from pathlib import Path
from types import SimpleNamespace

PAGE = Path(__file__).parents[2] / "docs" / "recipes.md"


class Base:
    def __init__(self, language):
        self.language = language


def test_the_adapter_for_datatrove(monkeypatch):
    if not importlib.util.find_spec("datatrove"):
        stand_in = SimpleNamespace(WordTokenizer=Base, GopherRepetitionFilter=Base)
        for module in "datatrove.pipeline.filters", "datatrove.utils.word_tokenizers":
            monkeypatch.setitem(sys.modules, module, stand_in)
    (source,) = re.findall(r"```python notest\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    exec(source, names := {})
    tokenizer, text = names["step"].language, "我们喜欢北京。 他走了。\n"
    assert tokenizer.word_tokenize(text) == ["我们", "喜欢", "北京", "。", "他", "走", "了", "。"]
    assert tokenizer.sent_tokenize(text) == ["我们喜欢北京。", "他走了。"]
    assert tokenizer.span_tokenize(text) == [(0, 8), (8, 13)]
