"""One output of `bulk`: choose its form, refuse what would lose data, and write it."""

from __future__ import annotations

import os
import sys

from fastseg.cli import options
from fastseg.cli.bulk.text import segment_lines
from fastseg.errors import InputError, SettingError
from fastseg.files.tables import forms
from fastseg.inner import Inner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fastseg.cli.bulk.cells import CellMaker
    from fastseg.cli.bulk.inputs import Inputs
    from fastseg.cli.output import Sink
    from fastseg.cli.settings import BulkSettings
    from fastseg.segmenter import Segmenter

_MARKUP = (".xml", ".html", ".htm", ".yaml", ".yml", ".toml", ".srt", ".ass", ".vtt", ".conllu")


def output_form(inputs: Inputs, path: str | None) -> str | None:
    """The form of table that the output's name asks for, or else the first input's. None is plain text."""
    asked, suffix = forms.named_form(path or ""), forms.suffix(path or "")
    if not inputs.forms:
        if asked in (forms.XLSX, forms.PARQUET):
            raise SettingError(f"{path}: {asked} output needs a table as input, and --field")
        return None
    given = inputs.forms[0]
    if suffix in (".xls", ".et", ".ods") and given in (forms.XLSX, forms.PARQUET):
        raise SettingError(f"{path}: cannot write {suffix} files: end the name in .xlsx or .csv")
    if suffix == ".xlsm" and [forms.suffix(name) for name in inputs.paths] != [suffix]:
        raise SettingError(f"{path}: only a copy of one .xlsm file can be one: end the name in .xlsx")
    if (asked, given) == (forms.JSON, forms.JSON_LINES):  # Spark and others name JSON Lines .json
        return given
    wants_text = suffix == ".txt" or (path is None and sys.stdout.isatty())
    if wants_text and given in (forms.XLSX, forms.PARQUET):
        return forms.TSV
    return asked or given


def refuse_to_read_own_output(inputs: Inputs, path: str | None) -> None:
    """With `>> input`, the run would read its own output until the disk was full."""
    if path is None and (name := inputs.name_of(sys.stdout.fileno())):
        raise SettingError(f"{name}: is also the standard output: use -o to replace a file")


def refuse_to_ruin_input(settings: BulkSettings, inputs: Inputs, form: str | None) -> None:
    source, output = settings.source, settings.output
    options.refuse_to_overwrite(output.path, settings.side_files)
    refuse_to_read_own_output(inputs, output.path)
    if output.path is None or not inputs.name_of(output.path):
        return
    # One file may be segmented in place, as long as all that it holds is still there afterwards.
    drops_text = output.stop_words or not output.keep_punctuation or output.search
    if form is None:
        is_lost = drops_text or forms.suffix(output.path) in _MARKUP
        if apparent := forms.apparent_form(output.path, inputs.head(0)):
            raise SettingError(
                f"{output.path}: the output would replace this input, which is {apparent}: pass --field NAME"
            )
    else:
        is_lost = (drops_text and settings.into is not None) or form != inputs.forms[0]
    if (
        is_lost
        or source.errors == "replace"
        or len(inputs.paths) > 1
        or any(map(os.path.isdir, source.files))
    ):
        raise SettingError(f"{output.path}: the output would replace this input: choose another name")


def segment(
    settings: BulkSettings,
    inputs: Inputs,
    segmenter: Segmenter,
    sink: Sink,
    form: str | None,
    threads: int,
    tick: Callable[[], None],
) -> None:
    """With 0 threads, the calling one does the work."""
    given = {*inputs.forms, form}
    if form is None or (given == {forms.JSON_LINES} and settings.output.separator == " "):
        try:
            segment_lines(settings, inputs, segmenter, sink, threads, tick)
        except InputError as error:
            raise _with_hint(error, inputs) from None
    else:
        from fastseg.cli.bulk.cells import CellCutter

        if Inner(segmenter).needs_python:  # only in the main thread does Ctrl-C stop a regular expression
            threads = 0
        write_tables(settings, inputs, CellCutter(settings.output, segmenter), sink, form, threads, tick)
    sink.finish()


def write_tables(
    settings: BulkSettings,
    inputs: Inputs,
    cutter: CellMaker,
    sink: Sink,
    form: str,
    threads: int,
    tick: Callable[[], None],
) -> None:
    if {*inputs.forms, form} == {forms.PARQUET}:
        from fastseg.cli.bulk.parquet import ParquetJob

        ParquetJob(settings, cutter, sink).run(inputs, threads, tick)
    else:
        from fastseg.cli.bulk.tables import TableJob

        TableJob(settings, cutter, sink, form).run(inputs, threads, tick)


def _with_hint(error: InputError, inputs: Inputs) -> InputError:
    """A .json file that fails as JSON Lines at once is likely one object, as pandas saves by default."""
    path = inputs.paths[0]
    if inputs.forms and forms.suffix(path) == ".json" and str(error).startswith(f"{path}: line 1: "):
        return InputError(
            f"{error}; a table is an array of objects (pandas: orient='records'), or one to a line"
        )
    return error
