"""`fastseg bulk`: segment files, tables and folders of any size."""

from __future__ import annotations

import contextlib
import os

from fastseg.cli import options
from fastseg.cli.bulk import job
from fastseg.cli.bulk._allocator import release_buffers_from
from fastseg.cli.bulk.inputs import Inputs
from fastseg.cli.bulk.progress import Progress
from fastseg.cli.output import Sink, open_output
from fastseg.cli.settings import BulkSettings
from fastseg.errors import SettingError
from fastseg.files.decoding import BLOCK_SIZE
from fastseg.inner import Inner

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse
    from collections.abc import Iterator

    from fastseg.segmenter import Segmenter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    options.add_source_options(parser)
    options.add_output_option(parser, "; FOLDER/ gets a file for each input")
    add(
        "--into",
        type=options.title,
        metavar="NAME",
        help="the column or field that gets the tokens (default: a new one, tokens)",
    )
    add(
        "--recurring",
        choices=("line", "corpus"),
        help="take unknown strings that recur for words; corpus counts them in a first pass",
    )
    options.add_segmenter_options(parser)
    options.add_format_options(parser)


def _cannot_recur(method: str | None) -> SettingError:
    return SettingError(f"--recurring needs the method hybrid or viterbi, not {method}")


def _make_segmenter(settings: BulkSettings) -> Segmenter:
    release_buffers_from(4 * BLOCK_SIZE)
    if settings.recurring and settings.segmenter.method in ("fmm", "bmm", "bimm"):  # before it warns of that
        raise _cannot_recur(settings.segmenter.method)
    segmenter = options.make_formatting_segmenter(settings.segmenter, settings.output)
    if settings.recurring and segmenter.method not in ("hybrid", "viterbi"):
        raise _cannot_recur(segmenter.method)
    return segmenter


def _count_recurring(inputs: Inputs, segmenter: Segmenter) -> None:
    def chunks() -> Iterator[bytes]:
        with Progress(inputs.size, inputs.consumed, label="counting ") as progress:
            for texts in inputs.texts():
                yield texts.utf8()
                del texts
                progress.show()

    Inner(segmenter).count_recurring(chunks())


def _to_folder(settings: BulkSettings) -> None:
    from fastseg.cli.bulk.folders import FolderJob

    folder_job, segmenter = FolderJob(settings), _make_segmenter(settings)
    if settings.recurring == "corpus":
        Inner(segmenter).count_recurring(folder_job.readable_texts())
    folder_job.run(segmenter)


def _to_file(settings: BulkSettings) -> None:
    inputs, path = Inputs(settings.source), settings.output.path
    form = job.output_form(inputs, path)
    job.refuse_to_ruin_input(settings, inputs, form)
    segmenter = _make_segmenter(settings)
    with contextlib.ExitStack() as stack:
        sink = Sink(stack.enter_context(open_output(path)), path)
        if settings.recurring == "corpus":
            stack.enter_context(inputs.spooled())
            _count_recurring(inputs, segmenter)
        with Progress(inputs.size, inputs.consumed, wanted=not sink.is_terminal) as progress:
            job.segment(settings, inputs, segmenter, sink, form, settings.source.threads, progress.show)
        inputs.report()


def run(args: argparse.Namespace) -> None:
    settings = BulkSettings(args)
    path = settings.output.path
    if path and (path.endswith(("/", os.sep)) or os.path.isdir(path)):
        _to_folder(settings)
    else:
        _to_file(settings)
