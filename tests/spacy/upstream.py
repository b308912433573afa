"""A pytest plug-in that gives our tokenizer to spaCy's tests of a general or a Chinese one."""

import pytest

import fastseg_spacy

FIXTURES = {"tokenizer", "zh_tokenizer_char", "zh_tokenizer_jieba", "zh_tokenizer_pkuseg"}


def pytest_collection_modifyitems(items):
    items[:] = [item for item in items if FIXTURES.intersection(item.fixturenames)]


@pytest.hookimpl(tryfirst=True)
def pytest_fixture_setup(fixturedef):
    if fixturedef.argname in FIXTURES:
        fixturedef.func = lambda: fastseg_spacy.blank().tokenizer
