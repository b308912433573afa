"""Train the head of the method `neural`: python -m lexicons.recipe.neural.head

It learns the gaps on which the built model, wapic and LAC agree, and those where they overrule its doubt.
The other disagreements are left out, so that what the encoder knows decides them.
"""

from __future__ import annotations

import functools
import random
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from safetensors.torch import save_file
from torch import nn

from fastseg import Segmenter
from fastseg.compiler.categories import TITLES
from fastseg.neural.gaps import HEAD_PATH, GapHead
from lexicons.recipe.inputs import step_parser
from lexicons.recipe.labels import teachers
from lexicons.recipe.labels.evidence import Evidence
from lexicons.recipe.labels.spans import code_points, is_han
from lexicons.recipe.labels.texts import read_texts, simplified
from lexicons.recipe.made.spellings import Spellings
from lexicons.recipe.made.traps import SPEECH_VERBS
from lexicons.recipe.neural.integers import integer_encoder
from lexicons.recipe.neural.states import DOUBT, Block, blocks, main_scores

EXAMPLES, BATCH = 300_000, 256
EPOCHS, RATE, DECAY, DROPOUT = 2, 1e-3, 0.05, 0.15
CANTONESE_LINES, SPEECHES = 1500, 700
EASY_SHARE = 0.3  # of the gaps that the built model is sure of


class Examples(NamedTuple):
    before: NDArray
    after: NDArray
    cuts: NDArray


def examples(some: Iterable[Block], cache: Path) -> Examples:
    parts, generator = [], np.random.default_rng(0)
    asked = (teachers.wapic_starts, teachers.lac_seg_starts, teachers.lac_tags)
    plain, titles = (
        functools.cache(simplified),
        re.compile(f".(?={'|'.join(title for title in TITLES.split() if title[1:])})"),
    )
    for block in some:
        rows, gaps, states = block.gaps()
        scores = main_scores(block.text.source[block.span])[gaps - block.span.start]
        wapic, seg, tags = (teachers.cached(each, plain(block.text.source), cache)[gaps] for each in asked)
        cuts, is_doubtful = wapic > 0, np.abs(scores) < DOUBT
        is_clear = ((tags > 0) == cuts) & (np.abs(seg / teachers.CERTAIN - cuts) < 0.2)
        is_known = np.where((scores > 0) == cuts, (seg > 127) == cuts, is_clear & is_doubtful)
        titled = [
            match.end()
            for match in titles.finditer(plain(block.text.source), block.span.start, block.span.stop)
        ]
        is_titled = np.isin(gaps, titled) & (scores > 0)  # the teachers join 王先生
        is_known, cuts = is_known | is_titled, cuts | is_titled
        kept = is_known & (is_doubtful | (generator.random(len(gaps)) < EASY_SHARE))
        parts.append((states[rows[kept] - 1], states[rows[kept]], cuts[kept]))
        if sum(len(part[2]) for part in parts) > EXAMPLES:
            break
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def spaced_lines(data: Path) -> list[list[str]]:
    """What all the teachers cut badly: Cantonese, and a name before its verb of speech."""
    generator, evidence = random.Random(0), Evidence(data)
    spellings = Spellings(data, evidence, evidence.names, generator)
    lines = [[word for word, _ in row] for row in evidence.hkcancor if all(tag != "nr" for _, tag in row)]
    lines = generator.sample([words for words in lines if 4 <= len(words) <= 20], CANTONESE_LINES)
    (fiction,) = read_texts(data, ["fiction-storyteller"])
    for quote in generator.sample(re.findall("“[^\n“”，。！？]{2,8}", fiction.text), SPEECHES):
        verb = generator.choice(SPEECH_VERBS.split(",")).split()
        lines.append([spellings.chinese_name(), *verb, "：", *Segmenter().cut(quote)])
    return lines


def spaced_examples(lines: list[list[str]]) -> Examples:
    texts = ["".join(words) + "\n" for words in lines]
    states = np.concatenate(integer_encoder(texts[::50]).read(texts, lambda states: states.half()))
    han = is_han(code_points("".join(texts)))
    gaps = 1 + np.flatnonzero(han[1:] & han[:-1])
    ends = np.cumsum([len(word) for words in lines for word in (*words, "\n")])
    return Examples(states[gaps - 1], states[gaps], np.isin(gaps, ends))


def train_head(given: Examples) -> GapHead:
    torch.manual_seed(0)
    head, (before, after, cuts) = GapHead(), map(torch.from_numpy, given)
    batches = [batch for _ in range(EPOCHS) for batch in torch.randperm(len(cuts)).split(BATCH)]
    optimizer = torch.optim.AdamW(head.parameters(), weight_decay=DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, RATE, len(batches), pct_start=0.1)
    masks = nn.functional.dropout(torch.ones(16 * BATCH, before.shape[1]), DROPOUT)  # drawing each is slow
    for batch in batches:
        sides = (side[batch] * masks[torch.randint(len(masks), batch.shape)] for side in (before, after))
        nn.functional.binary_cross_entropy_with_logits(head.logits(*sides), cuts[batch].float()).backward()
        optimizer.step()
        optimizer.zero_grad()
        schedule.step()
    return head


def main() -> None:
    args = step_parser(__doc__).parse_args()
    agreed = examples(blocks(args.data, args.cache), args.cache / "teachers")
    given = zip(agreed, spaced_examples(spaced_lines(args.data)), strict=True)
    head = train_head(Examples(*map(np.concatenate, given)))
    save_file(head.half().state_dict(), HEAD_PATH)


if __name__ == "__main__":
    main()
