"""Ng and Low's three part-of-speech taggers. Importing this loads none."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fastseg.lexicon.container import Container
    from fastseg.models.pos.maxent import Tagger

KINDS = ("pos-word", "pos-char", "pos-joint")


def open_tagger(container: Container) -> Tagger:
    from fastseg.models.pos.maxent import JointTagger, PipelineTagger

    return (JointTagger if container.kind == "pos-joint" else PipelineTagger)(container)
