"""What the entry points name. spaCy checks a config against these signatures, so they are a stored format."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language
from spacy.util import registry


@registry.tokenizers("fastseg.Tokenizer.v1")
@registry.tokenizers("fastseg")
def create_tokenizer(
    lexicon: str | None = None,
    model: str | None = None,
    method: str | None = None,
    oov: bool | str | list[str] = True,
    user_words: list[str] | None = None,
    user_dict: str | list[str] | None = None,
    extra_words: str | list[str] | None = None,
    patterns: str | list[str] | None = None,
    rules: str | None = None,
    granularity: str = "standard",
    segmenter: str | None = None,
) -> Callable[[Language], Any]:
    settings = dict(locals())
    del settings["segmenter"]  # `spacy init config` writes it for spaCy's own tokenizer

    def make(nlp: Language) -> Any:
        from fastseg_spacy.batching import use_batches
        from fastseg_spacy.settings import from_config
        from fastseg_spacy.tokenizer import Tokenizer

        tokenizer = Tokenizer(nlp.vocab, **{name: from_config(value) for name, value in settings.items()})
        use_batches(nlp)
        return tokenizer

    return make


@Language.factory(
    "fastseg_senter",
    assigns=["token.is_sent_start", "doc.sents"],
    default_config={"overwrite": False},
    default_score_weights={"sents_f": None, "sents_p": None, "sents_r": None},
)
def create_senter(nlp: Language, name: str, overwrite: bool) -> Any:
    from fastseg_spacy.senter import Senter

    return Senter(overwrite)


@Language.factory(
    "fastseg_oov",
    assigns=["token._.fastseg_kind", "doc.spans"],
    default_config={"spans_key": "fastseg", "ents": False, "labels": None},
)
def create_oov(nlp: Language, name: str, spans_key: str, ents: bool, labels: dict[str, str] | None) -> Any:
    from fastseg_spacy.kinds import KindLabeller

    return KindLabeller(nlp, spans_key, ents, labels)


@Language.factory(
    "fastseg_tagger",
    assigns=["token.tag", "token.pos"],
    default_config={"model": None, "overwrite": True},
    default_score_weights={"tag_acc": None, "pos_acc": None},
)
def create_tagger(nlp: Language, name: str, model: str | None, overwrite: bool) -> Any:
    from fastseg_spacy.settings import from_config
    from fastseg_spacy.tagger import Tagger

    return Tagger(nlp, from_config(model), overwrite)
