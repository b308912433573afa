"""Describes the public names, signatures, commands and flags of the fastseg that is imported."""

import importlib
import inspect
import json
import re
import subprocess
import sys

MODULES = (
    *("fastseg", "fastseg.explain", "fastseg.rules", "fastseg.integrations.arrow"),
    *("fastseg.jieba", "fastseg.jieba.analyse", "fastseg.jieba.posseg", "fastseg_spacy"),
)
SPARK = "fastseg.integrations.spark"  # apart, since it needs an extra that the tests do not
_FLAG = re.compile(r"(?<![\w-])(--?[a-z][\w-]*)(?: \{([\w,-]+)\})?")


def parameters(function):
    """[name, kind, default] for each parameter, or None if the callable does not say."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def names(module_name):
    module, found = importlib.import_module(module_name), {}
    for name in module.__all__:
        value = getattr(module, name)
        found[name] = parameters(value) if callable(value) else None
        members = dir(value) if inspect.isclass(value) and not issubclass(value, Exception) else ()
        for member in members:
            if not member.startswith("_") and not (issubclass(value, tuple) and hasattr(tuple, member)):
                attribute = getattr(value, member)
                found[f"{name}.{member}"] = parameters(attribute) if callable(attribute) else None
    return found


def flags(command):
    """Each flag in a command's help, with its choices."""
    text = subprocess.check_output([sys.executable, "-m", "fastseg", command, "--help"], encoding="utf-8")
    found = {}
    for line in re.findall(r"^  (-\S.*?)(?:  |$)", text, re.M):
        for flag, choices in _FLAG.findall(line):
            found[flag] = choices.split(",") if choices else []
    return found


if __name__ == "__main__":
    from fastseg.cli import COMMANDS

    tables = {
        "names": {module: names(module) for module in (*MODULES, SPARK)},
        "commands": {command: flags(command) for command in COMMANDS},
    }
    print(json.dumps(tables, ensure_ascii=False, indent=0).replace("\n", "").replace('],"', '],\n"'))
