"""A frozen BERT, which gives each character of a text a state."""

from __future__ import annotations

import contextlib
import functools
import logging
import os
import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import huggingface_hub
import numpy as np
import torch
import transformers
from numpy.typing import NDArray
from tqdm import tqdm

from fastseg.errors import LexiconError
from fastseg.lexicon.folding import fold_table

NAME = "google-bert/bert-base-chinese"
_FILES = ("config.json", "vocab.txt", "model.safetensors")
_TOKEN_COUNT, _MARK = 21_128, (0.0262, 0.0109, 0.0021, 0.0216)  # its first weights
LAYERS = 8  # of its twelve; the later ones know no more about words
WIDTH = 768
_WINDOW, _MARGIN = 128, 16  # a longer sentence is read in windows that overlap
_BATCH_TOKENS = 1024
_SENTENCE = re.compile("[^\n\r\v\f\x85\u2028\u2029。！？]+[。！？”」』]*|[。！？]+")
_PAUSE = re.compile(r"(?<=[\u3400-\u9fff])\s(?=\s*[\u3400-\u9fff])")
# Folding makes every 著 the particle 着, and every 乾 the adjective 干.
_FOLD = {
    code: plain
    for code, plain in fold_table(["width", "case", "script", "radicals"]).items()
    if chr(code) not in "著乾，！？；：（）～"
}

Head = Callable[[torch.Tensor], torch.Tensor]


class _Window(NamedTuple):
    tokens: list[int]
    token_of: NDArray  # for each character
    uses: list[
        tuple[int, int, slice]
    ]  # a text's number, where the window starts in it, and the part that counts


@functools.cache
def is_invisible(character: str) -> bool:
    return unicodedata.category(character) in ("Cf", "Mn", "Me")


def _spans(text: str) -> Iterator[tuple[slice, slice]]:
    """What the encoder sees at a time, and the part of it that counts."""
    for sentence in _SENTENCE.finditer(text):
        start, end = sentence.span()
        step = _WINDOW if end - start <= _WINDOW else _WINDOW - 2 * _MARGIN
        for first in range(start, end, step):
            last = min(first + step, end)
            yield slice(max(first - _MARGIN, start), min(last + _MARGIN, end)), slice(first, last)


class Encoder:
    def __init__(self) -> None:
        self.device = torch.device("cuda" if torch.cuda.is_available() else "cpu")
        self.folder = _folder(os.environ.get("FASTSEG_ENCODER"))
        self.tokenizer, model = _load(self.folder)
        self.model = model.to(self.device).eval()

    def read(self, texts: Sequence[str], head: Head = lambda states: states) -> list[NDArray]:
        """For each text, a row of the head's output for each character; zeros for a line end.

        The head gets states by window, character and WIDTH. A space has the state of the token before it.
        """
        uses = defaultdict(list)
        for number, text in enumerate(texts):
            for seen, kept in _spans(text):
                uses[text[seen]].append((number, seen.start, kept))
        batches = defaultdict(list)  # of one shape each, so that nothing is padded
        for string, places in uses.items():
            window = _Window(*self._tokens(string), places)
            batches[len(window.tokens), len(string)].append(window)
        size = sum(map(len, uses))
        bar = tqdm(total=size, unit=" characters", unit_scale=True, delay=2, leave=False, disable=None)
        with torch.inference_mode(), bar:
            sample = head(torch.zeros(1, 2, WIDTH, device=self.device)).cpu().numpy()
            results = [np.zeros((len(text), *sample.shape[2:]), sample.dtype) for text in texts]
            for (length, _), windows in batches.items():
                count = max(_BATCH_TOKENS // length, 1)
                for first in range(0, len(windows), count):
                    batch = windows[first : first + count]
                    for window, rows in zip(batch, head(self._states(batch)).cpu().numpy(), strict=True):
                        for number, start, kept in window.uses:
                            results[number][kept] = rows[kept.start - start : kept.stop - start]
                        bar.update(len(rows))
        return results

    def _tokens(self, text: str) -> tuple[list[int], NDArray]:
        # The tokenizer drops NUL and spaces, and refuses a lone surrogate.
        plain = "".join("\0" if is_invisible(character) else character for character in text)
        plain = _PAUSE.sub("，", plain.translate(_FOLD)).encode(errors="replace").decode()
        found = self.tokenizer(plain, return_offsets_mapping=True, split_special_tokens=True)
        starts = [start for start, _ in found["offset_mapping"][1:-1]]
        return found["input_ids"], np.searchsorted(starts, np.arange(len(text)), "right")

    def _states(self, batch: list[_Window]) -> torch.Tensor:
        tokens = torch.tensor([window.tokens for window in batch], device=self.device)
        places = torch.from_numpy(np.stack([window.token_of for window in batch])).to(self.device)
        return torch.take_along_dim(self.model(tokens).last_hidden_state, places[..., None], 1)


@contextlib.contextmanager
def _silence(bars: bool = False) -> Iterator[None]:
    """The libraries report each retry and each layer that is left out. `bars` keeps those on a terminal."""
    logs, hub = transformers.logging, logging.getLogger("huggingface_hub")
    verbosity, had_bars, level = logs.get_verbosity(), logs.is_progress_bar_enabled(), hub.level
    logs.set_verbosity_error()
    hub.setLevel(logging.ERROR)
    if not (bars and sys.stderr and sys.stderr.isatty()):
        logs.disable_progress_bar()
    try:
        yield
    finally:
        logs.set_verbosity(verbosity)
        hub.setLevel(level)
        if had_bars:
            logs.enable_progress_bar()


def _folder(source: str | None) -> str:
    """The one given, or else that of the hub's cache. Only what the cache lacks is downloaded."""
    if source:
        if not all(os.path.isfile(os.path.join(source, name)) for name in _FILES):
            raise LexiconError(f"{source}: FASTSEG_ENCODER must name a folder with {', '.join(_FILES)}")
        return source
    paths = []
    for name in _FILES:
        path = huggingface_hub.try_to_load_from_cache(NAME, name)
        try:
            with _silence(bars=True):
                paths.append(path if isinstance(path, str) else huggingface_hub.hf_hub_download(NAME, name))
        except Exception as error:  # its HTTP library's errors have no common base with its own
            raise LexiconError(
                f"cannot download {NAME} from the Hugging Face hub ({type(error).__name__}): connect to it, "
                f"or set FASTSEG_ENCODER to a folder with that model's {', '.join(_FILES)}"
            ) from None
    return os.path.dirname(paths[-1])


def _load(folder: str) -> tuple[Any, Any]:
    settings = {"num_hidden_layers": LAYERS, "add_pooling_layer": False, "use_safetensors": True}
    try:
        with _silence():
            tokenizer = transformers.BertTokenizerFast.from_pretrained(folder, do_lower_case=False)
            model, report = transformers.BertModel.from_pretrained(
                folder, output_loading_info=True, **settings
            )
    except Exception as error:  # each of several libraries has its own
        raise LexiconError(f"{folder}: cannot load the encoder: {str(error).partition(chr(10))[0]}") from None
    # The heads would read another model's states as well, and give nonsense.
    mark = model.embeddings.word_embeddings.weight[:2, :2].flatten().tolist()
    if (
        report["missing_keys"]
        or tokenizer.vocab_size != _TOKEN_COUNT
        or not np.allclose(mark, _MARK, atol=1e-4)
    ):
        raise LexiconError(f"{folder}: not the encoder {NAME}, with its {', '.join(_FILES)}")
    return tokenizer, model


@functools.cache
def shared_encoder() -> Encoder:
    return Encoder()
