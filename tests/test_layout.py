"""The tree keeps to docs/architecture.md: imports run one way, and folders stay small."""

import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

from fastseg import Segmenter

ROOT = Path(__file__).parents[1]
# A module belongs to the longest name here that holds it, and may import from its own line or one above.
LAYERS = """
fastseg.errors fastseg.limits fastseg.tokens
fastseg.native
fastseg.files
fastseg.scoring
fastseg.lexicon
fastseg.engine
fastseg.engine.scan
fastseg.engine.oov
fastseg.engine.gaps
fastseg.engine.paths
fastseg.engine.run
fastseg.engine.output
fastseg.engine.calls
fastseg.compiler
fastseg.tagging
fastseg.models
fastseg.rules
fastseg.neural
fastseg.core
fastseg.inner
fastseg.entities
fastseg.search
fastseg.analysis
fastseg.segmenter
fastseg.pages
fastseg.training
fastseg
fastseg.explain
fastseg.integrations
fastseg.jieba
fastseg.corpus
fastseg.cli
fastseg.__main__ fastseg.jieba.__main__ fastseg.jieba.alias.jieba
fastseg_spacy
"""
RANKS = {name: rank for rank, line in enumerate(LAYERS.splitlines()) for name in line.split()}
IMPORT = re.compile(r"^ *(?:from (fastseg[\w.]*) c?import (\([^)]*\)|.*)|c?import (fastseg[\w.]*))", re.M)
MAX_MODULES = 15
SOURCES = {
    path: ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("fastseg", "fastseg_spacy")
    for path in (ROOT / package).rglob("*")
    if path.suffix in (".py", ".pyx", ".pxd", ".pyi")
}
MODULES = set(SOURCES.values())


def layer(module):
    while module not in RANKS:
        module, _, child = module.rpartition(".")
        assert module != "fastseg", f"give fastseg.{child} a line in LAYERS"
    return RANKS[module]


def imports(source):
    for package, names, module in IMPORT.findall(source):
        for name in re.findall(r"(\w+)(?: as \w+)?", names.partition("#")[0]) if package else [""]:
            yield f"{package}.{name}" if f"{package}.{name}" in MODULES else package or module


def test_the_reader_of_imports_sees_every_form():
    source = (
        "import fastseg.cli\n  from fastseg import rules, cut\nfrom fastseg.files cimport (\n  _lines,\n)"
    )
    assert list(imports(source)) == ["fastseg.cli", "fastseg.rules", "fastseg", "fastseg.files._lines"]


def test_imports_run_one_way():
    upward = {
        (module, imported)
        for path, module in SOURCES.items()
        for imported in imports(path.read_text(encoding="utf-8"))
        if layer(imported) > layer(module)
    }
    assert not upward


def test_no_module_imports_itself_through_others():
    graph = {module: set() for module in MODULES}
    for path, module in SOURCES.items():
        # A kernel's body may use a header that uses its own, as in C.
        if path.suffix in (".py", ".pxd"):
            found = set(imports(path.read_text(encoding="utf-8")))
            graph[module] |= found - {module}
    graphlib.TopologicalSorter(graph).prepare()


def test_no_folder_is_crowded():
    modules = {(path.parent, path.stem) for path in SOURCES if path.stem != "__init__"}
    sizes = Counter(folder for folder, _ in modules)
    assert not {folder: size for folder, size in sizes.items() if size > MAX_MODULES}


def test_only_the_inner_surface_touches_a_segmenters_private_members():
    private = {name for name in dir(Segmenter()) if name.startswith("_") and not name.startswith("__")}
    owners = ("fastseg.core", "fastseg.segmenter", "fastseg.inner", "fastseg.engine.")
    found = {
        (module, ast.unparse(node))
        for path, module in SOURCES.items()
        if path.suffix == ".py" and not module.startswith(owners)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute) and node.attr in private and ast.unparse(node.value) != "self"
    }
    assert not found
